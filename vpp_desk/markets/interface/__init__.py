"""What a market provides. The layers above are written once, against these classes."""
