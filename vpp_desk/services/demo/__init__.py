"""Making the demo portfolio."""
