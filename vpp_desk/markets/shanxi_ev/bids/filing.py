"""The curves that are filed with dispatch: the baseline, the increase on offer, and their sum (§2.2.2(4))."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.columns import ACCOUNT, DAY, TIME, Row, kilowatts
from vpp_desk.core.grids import Grid, grid_of
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import exact_sum, rounded
from vpp_desk.markets.common.words import MEMBER
from vpp_desk.markets.shanxi_ev.bids.limits import Offerers
from vpp_desk.markets.shanxi_ev.bids.rows import CONFIRMED, Curve, IncreasesKw, totals_kw
from vpp_desk.markets.shanxi_ev.tables import NOTICES

_DEMAND = NOTICES.by_id["curtailed_kw"]
_CURVE_COLUMNS = (
    kilowatts("baseline_kw", "基准曲线", "Baseline", low=None),
    kilowatts("offered_kw", "可响应电力", "Increase offered"),
    kilowatts("total_kw", "响应后负荷", "Load with the increase", low=None),
)


def pool_curves(day: date, offerers: Offerers, offers: IncreasesKw, demand_kw: Mapping[int, Decimal]) -> Grid:
    """A slot's baseline is that of the stations that offer in it."""
    rows = []
    for slot, offered_kw in totals_kw(offers).items():
        baseline_kw = exact_sum(offerers.by_account[account].baseline_kw[slot] for account in offers[slot])
        rows.append({_DEMAND.id: demand_kw[slot], **_cells(day, slot, baseline_kw, offered_kw)})
    return grid_of(msg("Curves for dispatch"), (DAY, TIME, _DEMAND, *_CURVE_COLUMNS), rows)


def station_curves(day: date, offerers: Offerers, curves: Sequence[Curve]) -> Grid:
    rows = []
    for curve in curves:
        for slot, offered_kw in curve.increase_kw.items():
            station = offerers.by_account[curve.account]
            names = {ACCOUNT.id: curve.account, MEMBER.id: station.account.member, CONFIRMED.id: curve.confirmed}
            rows.append({**names, **_cells(day, slot, station.baseline_kw[slot], offered_kw)})
    return grid_of(msg("Curves by station"), (DAY, ACCOUNT, MEMBER, TIME, *_CURVE_COLUMNS, CONFIRMED), rows)


def _cells(day: date, slot: int, baseline_kw: Fraction, offered_kw: Decimal) -> Row:
    filed_baseline_kw = rounded(baseline_kw, 4)
    return {
        "day": day,
        "time": slot,
        "baseline_kw": filed_baseline_kw,
        "offered_kw": offered_kw,
        "total_kw": filed_baseline_kw + offered_kw,
    }
