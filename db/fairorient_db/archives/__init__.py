"""A batch in one file, which another store can take in without solving anything again."""
