"""SMT-LIB scripts in the logics QF_FP, QF_BVFP and QF_FPLRA.

`session` carries out the commands. Terms are checked and kept as `nodes`, in the script's own operators. At a
check-sat they make a `query`, which can be written out again for a solver, or go through `translation` to machine terms.
"""
