"""Workbooks and other files for people."""
