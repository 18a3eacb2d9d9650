"""The revenue calculator. Every figure on it comes from the markets' own settlement code."""
