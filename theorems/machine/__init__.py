"""What code computes, with infinities, NaNs, signed zeros and saturation. Nothing is assumed."""

# These files write `fp.same` and the like, so that listing the library does not load machine arithmetic.
