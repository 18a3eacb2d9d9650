"""What a user does on the load page."""
