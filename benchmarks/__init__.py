"""Whole-process measurements of fpsmt and its peers. Run `python3 run.py bench --help`."""
