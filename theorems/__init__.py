"""The library: a folder for each subject, with the errata of its statements in its `errata.py`.

Every other file of a subject holds theorems, each under its function's name. What files share is in `helpers/`.
"""
