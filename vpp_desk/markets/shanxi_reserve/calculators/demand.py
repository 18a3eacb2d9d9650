"""The system's demand for reserve (Art. 19–25, 32)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.clock import now
from vpp_desk.core.columns import Row, megawatts
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import msg
from vpp_desk.core.source import Source
from vpp_desk.core.typed_rows import as_record
from vpp_desk.markets.common.calculators import RULES_DAY
from vpp_desk.markets.common.formatting import in_mw
from vpp_desk.markets.interface.calculators import Answer, Calculator
from vpp_desk.markets.shanxi_reserve.words import MARKET_ID


@dataclass(frozen=True, kw_only=True)
class _Inputs:
    largest_source_mw: Decimal
    mandated_mw: Decimal
    renewables_mw: Decimal
    added_mw: Decimal | None = None
    headroom_mw: Decimal | None = None
    day: date | None = None


def _demand(source: Source, inputs: Row, listings: Mapping[str, Sequence[Row]]) -> Answer:
    given = as_record(_Inputs, inputs)
    renewables_share = source.rules(MARKET_ID).number("renewables_pct", given.day or now().date()) / 100

    # Art. 22: the initial demand covers conventional load and forecast renewables.
    conventional_mw = Fraction(max(given.largest_source_mw, given.mandated_mw))
    for_renewables_mw = Fraction(given.renewables_mw) * renewables_share
    initial_mw = conventional_mw + for_renewables_mw

    # Art. 23–25: dispatch may add to it.
    added_mw = Fraction(given.added_mw or 0)
    system_mw = initial_mw + added_mw

    # Art. 32: the headroom of regulation units counts as reserve already.
    headroom_mw = Fraction(given.headroom_mw or 0)
    to_clear_mw = max(system_mw - headroom_mw, Fraction(0))

    figures = [
        (msg("Initial demand"), in_mw(initial_mw)),
        (msg("System demand"), in_mw(system_mw)),
        (msg("Demand after regulation headroom"), in_mw(to_clear_mw)),
    ]
    rows = [
        (msg("The larger of the biggest source and the mandated minimum"), conventional_mw),
        (msg("For forecast renewables"), for_renewables_mw),
        (msg("Added by dispatch"), added_mw),
        (msg("Headroom of regulation units"), -headroom_mw),
    ]
    fields = (Field(msg("Term of the balance")), Field(msg("Power (MW)"), 3, trim=True))
    return Answer(figures, [Grid(msg("Demand for reserve"), fields, rows)])


DEMAND = Calculator(
    id=f"{MARKET_ID}.demand",
    title=msg("Demand for reserve"),
    description=msg("Worked out for the evening peak, and used for all five periods (Art. 19–25, 32)."),
    inputs=(
        megawatts("largest_source_mw", "最大单一电源容量", "Biggest single source", required=True),
        megawatts("mandated_mw", "上级调度明确的最低备用", "Mandated minimum", required=True),
        megawatts("renewables_mw", "晚高峰新能源最大预测出力", "Forecast evening renewables", required=True),
        megawatts("added_mw", "额外增加的备用", "Addition"),
        megawatts("headroom_mw", "调频机组预留上调容量", "Regulation headroom"),
        RULES_DAY,
    ),
    run=_demand,
    example={
        "largest_source_mw": Decimal(1000),
        "mandated_mw": Decimal(1500),
        "renewables_mw": Decimal(6000),
        "headroom_mw": Decimal(400),
    },
)
