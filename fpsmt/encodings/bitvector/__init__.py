"""The exact bit-vector engine."""
