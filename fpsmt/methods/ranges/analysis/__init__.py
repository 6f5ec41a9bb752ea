"""Error analysis by branch and bound. `fpsmt bound` runs it to find a bound, and `ranges` to prove a given one."""
