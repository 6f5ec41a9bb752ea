"""Looking for inputs of machine statements: special values, bit patterns, and what the exact search suggests."""
