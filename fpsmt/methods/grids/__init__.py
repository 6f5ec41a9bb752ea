"""The `grids` engine, for networks of sums. See docs/grids.md."""
