"""Work to be done: submitting jobs, leasing them to processes, and ending them."""
