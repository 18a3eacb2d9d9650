"""Bid advice, scorecards and what-if. Pure: everything comes in through a Source."""
