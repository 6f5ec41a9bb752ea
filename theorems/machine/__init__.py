"""What code computes, with infinities, NaNs, signed zeros and saturation. Nothing is assumed."""
