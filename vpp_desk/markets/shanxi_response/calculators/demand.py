"""The system's demand in each direction (Art. 22), and what is left of it for each stage (Art. 20)."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from vpp_desk.core.columns import Column, Row, megawatts
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.source import Source
from vpp_desk.markets.common.formatting import in_mw
from vpp_desk.markets.interface.calculators import Answer, Calculator
from vpp_desk.markets.shanxi_response.words import MARKET_ID

_MONTH_TRADED = megawatts("month_mw", "月度交易成交量", "Traded for the month")
_TEN_DAYS_TRADED = megawatts("ten_day_mw", "旬交易成交量", "Traded for the ten days")


class _Term(NamedTuple):
    """One term of the balance that gives the demand."""

    sign: int
    column: Column
    example_mw: int


def _plus(id: str, chinese: str, english: str, example_mw: int) -> _Term:
    return _Term(1, megawatts(id, chinese, english, required=True), example_mw)


def _minus(id: str, chinese: str, english: str, example_mw: int) -> _Term:
    return _Term(-1, megawatts(id, chinese, english, required=True), example_mw)


def _calculator(id: str, title: Words, description: Words, terms: Sequence[_Term]) -> Calculator:
    def run(source: Source, inputs: Row, listings: Mapping[str, Sequence[Row]]) -> Answer:
        rows = [(term.column.name, term.sign * inputs[term.column.id]) for term in terms]
        balance_mw = sum(mw for _, mw in rows)
        after_month_mw = balance_mw - (inputs.get(_MONTH_TRADED.id) or 0)
        after_ten_days_mw = after_month_mw - (inputs.get(_TEN_DAYS_TRADED.id) or 0)
        figures = [
            (msg("System demand"), in_mw(max(balance_mw, 0))),
            (msg("Left for the ten-day auction"), in_mw(max(after_month_mw, 0))),
            (msg("Left for D−2"), in_mw(max(after_ten_days_mw, 0))),
        ]
        fields = (Field(msg("Term of the balance")), Field(msg("Power (MW)"), 3, trim=True))
        return Answer(figures, [Grid(title, fields, [*rows, (msg("Balance: a demand if above 0"), balance_mw)])])

    columns = (*(term.column for term in terms), _MONTH_TRADED, _TEN_DAYS_TRADED)
    example = {term.column.id: Decimal(term.example_mw) for term in terms} | {_MONTH_TRADED.id: Decimal(300)}
    return Calculator(
        id=f"{MARKET_ID}.{id}", title=title, description=description, inputs=columns, run=run, example=example
    )


UP_DEMAND = _calculator(
    "up_demand",
    msg("System demand, up"),
    msg("What the evening peak, exports and reserve need beyond all that can generate (Art. 22)."),
    (
        _plus("load_mw", "晚峰预测最大负荷", "Evening peak load", 36_000),
        _plus("exports_mw", "晚峰计划外送电力", "Exports at the peak", 11_000),
        _plus("reserve_mw", "最小正备用容量需求", "Least up reserve", 2_000),
        _minus("thermal_mw", "火电预计最大发电能力", "Thermal maximum", 42_000),
        _minus("renewables_mw", "新能源纳入平衡出力", "Renewables counted", 2_500),
        _minus("storage_mw", "储能、抽蓄预计放电能力", "Storage and pumped discharge", 2_200),
        _minus("non_market_mw", "非市场化机组预计发电能力", "Non-market units", 1_500),
    ),
)
DOWN_DEMAND = _calculator(
    "down_demand",
    msg("System demand, down"),
    msg("What must be generated at midday beyond all that load, exports and storage can take (Art. 22)."),
    (
        _plus("thermal_mw", "火电预计最小发电能力", "Thermal minimum", 15_000),
        _plus("renewables_mw", "新能源预计发电能力", "Renewables expected", 21_000),
        _plus("non_market_mw", "非市场化机组预计发电能力", "Non-market units", 1_000),
        _plus("reserve_mw", "最小负备用容量需求", "Least down reserve", 1_000),
        _minus("storage_mw", "储能、抽蓄预计充电能力", "Storage and pumped charging", 2_400),
        _minus("load_mw", "低谷最小直调预测负荷", "Valley load", 27_000),
        _minus("exports_mw", "低谷计划外送电力", "Exports in the valley", 7_500),
    ),
)
