"""The floating-point unit of the TMS320C3x, step by step."""
