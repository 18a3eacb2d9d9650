"""Turning a sheet of meter data into curves of 96 points of kW.

`layouts` finds the header and the key columns, `decisions` settles which cells are the load and in what unit, and
`scanning` reads them as exact values. `reader` drives the last two and gathers the values into days.
"""
