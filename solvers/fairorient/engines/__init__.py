"""The algorithms. `table` lists them, and `answer` puts a question to them."""
