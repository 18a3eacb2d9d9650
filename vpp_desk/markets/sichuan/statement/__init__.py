"""The detail and check grids of a statement."""

from vpp_desk.markets.sichuan.statement.checks import check_blocks
from vpp_desk.markets.sichuan.statement.details import member_details, operator_details

__all__ = ["check_blocks", "member_details", "operator_details"]
