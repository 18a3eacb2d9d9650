"""Errors that the tables, the bid sheet and the clearing simulator all report."""

from collections.abc import Iterable

from vpp_desk.core.findings import Finding, error
from vpp_desk.core.i18n import msg
from vpp_desk.markets.shanxi_reserve.tables.records import OperatingLimits


def unknown_period(first_hours: Iterable[int], position: int | None = None) -> Finding:
    cause = msg("A period is named by its first hour: {hours}", hours=", ".join(map(str, first_hours)))
    return error("unknown-period", cause, position, "period")


def range_faults(limits: OperatingLimits, position: int | None = None) -> list[Finding]:
    if limits.lower_mw <= limits.upper_mw:
        return []
    return [error("lower-above-upper", msg("The lower limit is above the upper limit"), position, "lower_mw")]
