"""A direct encoding in clauses, solved by PySAT."""
