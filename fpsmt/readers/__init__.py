"""Each reader turns a file into a statement, with source positions."""
