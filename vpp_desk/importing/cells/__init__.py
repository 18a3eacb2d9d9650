"""What the text of one cell means: a number, a unit, a day or a time of day."""
