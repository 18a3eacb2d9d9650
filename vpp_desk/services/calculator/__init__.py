"""What a user does on the calculator page."""
