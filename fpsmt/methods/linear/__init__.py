"""The `linear` engine: a relaxation to linear real arithmetic, refined by lemmas. See docs/linear.md."""

from fpsmt.methods.linear.search import export, solve

__all__ = ["export", "solve"]
