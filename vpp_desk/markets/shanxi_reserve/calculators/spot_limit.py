"""What an award leaves of the upper limit for the spot markets (Art. 39, 47)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from vpp_desk.core.columns import Row, megawatts
from vpp_desk.core.i18n import msg
from vpp_desk.core.source import Source
from vpp_desk.core.typed_rows import as_record
from vpp_desk.markets.common.formatting import in_mw
from vpp_desk.markets.interface.calculators import Answer, Calculator
from vpp_desk.markets.shanxi_reserve.tables import UPPER
from vpp_desk.markets.shanxi_reserve.words import MARKET_ID


@dataclass(frozen=True, kw_only=True)
class _Inputs:
    upper_mw: Decimal
    award_mw: Decimal
    provincial_mw: Decimal | None = None
    interprovincial_mw: Decimal | None = None


def _spot_limit(source: Source, inputs: Row, listings: Mapping[str, Sequence[Row]]) -> Answer:
    given = as_record(_Inputs, inputs)
    day_ahead_mw = given.upper_mw - given.award_mw  # Art. 39
    intraday_mw = day_ahead_mw - (given.provincial_mw or 0) - (given.interprovincial_mw or 0)  # Art. 47
    figures = [
        (msg("Limit in the day-ahead spot markets"), in_mw(max(day_ahead_mw, Decimal(0)))),
        (msg("Left for intraday inter-provincial sales"), in_mw(max(intraday_mw, Decimal(0)))),
        (msg("Limit in real time"), in_mw(given.upper_mw)),
    ]
    return Answer(figures)


SPOT_LIMIT = Calculator(
    id=f"{MARKET_ID}.spot_limit",
    title=msg("Limit left for the spot market"),
    description=msg("Reserve won is held back from the day-ahead spot markets and from intraday sales (Art. 39, 47)."),
    inputs=(
        UPPER,
        megawatts("award_mw", "中标备用容量", "Reserve won", required=True, note=msg("Cleared and forced together")),
        megawatts("provincial_mw", "日前省内现货中标容量", "Day-ahead provincial award"),
        megawatts("interprovincial_mw", "日前省间现货中标容量", "Day-ahead inter-provincial award"),
    ),
    run=_spot_limit,
    example={
        "upper_mw": Decimal(18),
        "award_mw": Decimal(12),
        "provincial_mw": Decimal(3),
        "interprovincial_mw": Decimal(1),
    },
)
