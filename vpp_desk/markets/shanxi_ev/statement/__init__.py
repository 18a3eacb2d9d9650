"""The market's grids for statements."""

from vpp_desk.markets.shanxi_ev.statement.checks import check_block
from vpp_desk.markets.shanxi_ev.statement.details import (
    generator_payments,
    parties,
    pool_by_slot,
    slot_detail,
    station_bills,
)
from vpp_desk.markets.shanxi_ev.statement.rewards import advanced_fen, months_rewards, rewards_grid

__all__ = [
    "advanced_fen",
    "check_block",
    "generator_payments",
    "months_rewards",
    "parties",
    "pool_by_slot",
    "rewards_grid",
    "slot_detail",
    "station_bills",
]
