"""What a user does with members, accounts and contracts."""
