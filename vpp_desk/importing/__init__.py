"""Turns files into checked records and curves. Nothing here writes to a portfolio.

`containers.files` opens the sheets. `pipeline` takes one sheet through `recognition` and then `tables` or `load`.
`batch` joins the sheets of one import.
"""
