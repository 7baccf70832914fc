"""The goals that range over all valuations of a shape: `always` and `worst` in `driver`, and `sweep`."""
