"""VPP Desk: bids, settlement and member statements for Chinese demand-response aggregators."""

__version__ = "1.0.0"
