"""The library: the claims of five papers, and the classics that they lead to."""
