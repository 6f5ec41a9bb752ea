"""The ways to decide a question. Each is a `Method` (see `interface`), and has a line in `registry`."""
