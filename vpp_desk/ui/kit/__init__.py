"""The parts that every page is built from. None of them knows of a session or a portfolio."""
