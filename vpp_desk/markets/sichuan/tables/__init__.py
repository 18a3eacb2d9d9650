"""Sichuan's declared tables and their checks."""
