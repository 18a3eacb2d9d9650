"""Reading the rows of a load sheet, block by block, as exact values that know their meter and time."""
