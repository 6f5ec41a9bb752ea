"""Saved results. Every later release must read what this one writes, so keys and tags are only ever added."""
