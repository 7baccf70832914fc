"""The treewidth DP: `elimination` orders agents, `plan` orders joins, `rows` and `sifting` compute them."""
