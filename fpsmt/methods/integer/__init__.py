"""The `int` engine: exact, over integers, with true reals for real variables. See docs/exact-engines.md."""
