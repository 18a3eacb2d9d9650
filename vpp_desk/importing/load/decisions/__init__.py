"""Which cells of a sheet are the load, in what unit, and what stands in for the columns that it lacks."""
