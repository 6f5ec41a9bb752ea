"""To import this starts one Z3, so that each worker that is forked later finds it waiting. See `lending`."""

from fpsmt.solvers.lending import borrowed

with borrowed("z3"):
    pass
