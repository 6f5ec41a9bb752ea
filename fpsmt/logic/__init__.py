"""Terms, the vocabulary that builds them, and their exact meaning."""
