"""What a user does on the review page."""
