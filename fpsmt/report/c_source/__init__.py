"""A counterexample to a claim in a C file, in the program's own terms. It needs the statement alone, not the file."""
