"""Baseline against actual load."""
