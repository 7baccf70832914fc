"""What a question and its answer are. Plain Python, which imports no engine."""
