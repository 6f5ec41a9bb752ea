"""In a checkout, this makes the folder `theorems/` the package `fpsmt.theorems`. A wheel has the folder here."""

from os.path import dirname, join

__path__ = [join(dirname(dirname(__file__)), "theorems")]
