"""SMT-LIB scripts in the logics QF_FP, QF_BVFP and QF_FPLRA.

`session` carries out the commands. Terms are checked and kept as `nodes`, in the script's own operators. At a
check-sat they make a `query`, which is written out for a solver, and goes through `translation` to machine terms.
"""
