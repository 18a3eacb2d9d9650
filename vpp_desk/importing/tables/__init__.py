"""Turning a sheet into the records of a declared table.

`matching` pairs headers with columns, and `reader` converts the rows.
"""
