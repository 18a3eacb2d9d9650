"""What the desk page says."""
