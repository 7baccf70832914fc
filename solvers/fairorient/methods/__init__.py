"""The algorithms. Each method is a module of that name with `run(question)`, which returns once it is settled."""
