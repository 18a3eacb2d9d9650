"""The portfolio file: one SQLite database that keeps every version of every row."""
