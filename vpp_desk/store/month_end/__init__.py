"""Closed months as they are stored."""
