"""Machine arithmetic: IEEE data and machine integers, their evaluator, and their lowering to exact terms."""
