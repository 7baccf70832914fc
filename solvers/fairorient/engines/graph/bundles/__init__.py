"""Large pairs and their kin, by the methods of number partitioning.

- `folding` solves a graph with large pairs: `large_pairs` finds them, `shortfalls` learns what each can do, and
  `stand_ins` puts a few goods in its place.
- `partition` splits `numbers`, with `bounds` and the kernels `differencing`, `four_lists` and `bitset`.
- `hubs` solves a `covering` by `two_lists`, and `centre` finds one inside a larger graph.
"""
