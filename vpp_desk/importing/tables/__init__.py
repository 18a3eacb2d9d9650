"""Turning a sheet into the records of a declared table."""
