"""Editors of the portfolio's records that several pages use."""
