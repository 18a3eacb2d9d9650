"""What the markets share, with a file for each idea. Nothing here names a market or holds its figures."""
