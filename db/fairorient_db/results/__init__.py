"""What is read back: the status of batches and jobs, and queries on their results."""
