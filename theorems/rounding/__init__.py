"""What a rounding mode is, how to compute one, how far it errs, and the link with IEEE 854."""
