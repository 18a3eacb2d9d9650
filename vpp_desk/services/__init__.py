"""One function per thing a user does. Services own the transactions; the window and the commands call them."""
