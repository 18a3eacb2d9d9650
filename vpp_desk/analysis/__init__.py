"""What is worked out from settlements. It is pure: everything comes in through a `Source`."""
