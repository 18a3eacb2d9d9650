"""Who may take part: the operator (Art. 10–16, 23), each account (Art. 11–13), and in which combination (Art. 24)."""

from vpp_desk.markets.shanxi_response.eligibility.accounts import eligibility
from vpp_desk.markets.shanxi_response.eligibility.capacity import capacity_bar, retest_reason
from vpp_desk.markets.shanxi_response.eligibility.conditions import operator_conditions, unmet_conditions
from vpp_desk.markets.shanxi_response.eligibility.lock import binding_periods, broken_locks, check_combinations
from vpp_desk.markets.shanxi_response.eligibility.registration import next_step, registration_bar

__all__ = [
    "binding_periods",
    "broken_locks",
    "capacity_bar",
    "check_combinations",
    "eligibility",
    "next_step",
    "operator_conditions",
    "registration_bar",
    "retest_reason",
    "unmet_conditions",
]
