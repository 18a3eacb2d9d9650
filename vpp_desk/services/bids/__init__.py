"""What a user does on the bids page."""
