"""Advice on capacity, from how the combination has drifted from its baseline and how it has answered its calls.

Compensation, assessment and clawback are all multiples of one slot's worth, so a capacity is judged by the multiples
that it would have kept on past days. These are statistics, and no amount of the ledger comes from them.
"""

from vpp_desk.markets.shanxi_response.advice.adviser import ADVISERS

__all__ = ["ADVISERS"]
