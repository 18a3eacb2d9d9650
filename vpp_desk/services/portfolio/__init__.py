"""Work on a portfolio as a whole."""
