"""Opening a file of any format as sheets of cells. Nothing here knows what the cells mean."""
