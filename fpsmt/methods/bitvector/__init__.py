"""The `bv` engine: exact, over bit-vectors. See docs/exact-engines.md."""
