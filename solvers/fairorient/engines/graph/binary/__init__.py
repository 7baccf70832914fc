"""EF with 0/1 values on multigraphs, in linear time."""
