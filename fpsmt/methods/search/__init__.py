"""Looking for inputs with the evaluator alone. It is seeded, and it knows no theorem by name or shape."""
