"""The detail and check grids of a statement."""

from vpp_desk.markets.shanxi_response.statement.checks import check_blocks
from vpp_desk.markets.shanxi_response.statement.details import member_details, pool_details

__all__ = ["check_blocks", "member_details", "pool_details"]
