"""Settling a month and exporting its statements."""
