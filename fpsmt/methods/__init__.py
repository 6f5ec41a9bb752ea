"""The engines: a goal goes in, pysmt formulas go to a solver, an answer comes out."""
