"""How wrong a computation can be: a bound that is proved, and an input that comes near it."""
