"""Editing, tracing and exporting the rows of any declared table, on whichever page it is shown."""
