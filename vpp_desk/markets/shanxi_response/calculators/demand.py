"""The system's demand in each direction, and what is left of it for each stage (Art. 20, 22)."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from vpp_desk.core.columns import Row, megawatts
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.source import Source
from vpp_desk.markets.common.formatting import in_mw
from vpp_desk.markets.interface.calculators import Answer, Calculator
from vpp_desk.markets.shanxi_response.terms import MARKET_ID


class _Term(NamedTuple):
    sign: int
    id: str
    chinese: str
    english: str
    example_mw: int


_TRADED = (
    megawatts("month_mw", "月度交易成交量", "Traded for the month"),
    megawatts("ten_day_mw", "旬交易成交量", "Traded for the ten days"),
)


def _calculator(id: str, title: Words, description: Words, terms: Sequence[_Term]) -> Calculator:
    columns = [megawatts(term.id, term.chinese, term.english, required=True) for term in terms]

    def run(source: Source, inputs: Row, listings: Mapping[str, Sequence[Row]]) -> Answer:
        rows = [(column.name, term.sign * inputs[term.id]) for term, column in zip(terms, columns, strict=True)]
        balance = sum(value for _, value in rows)
        month, ten_day = (inputs.get(column.id) or 0 for column in _TRADED)
        figures = [
            (msg("System demand"), in_mw(max(balance, 0))),
            (msg("Left for the ten-day auction"), in_mw(max(balance - month, 0))),
            (msg("Left for D−2"), in_mw(max(balance - month - ten_day, 0))),
        ]
        fields = (Field(msg("Term of the balance")), Field(msg("Power (MW)"), 3, trim=True))
        return Answer(figures, [Grid(title, fields, [*rows, (msg("Balance: a demand if above 0"), balance)])])

    example = {term.id: Decimal(term.example_mw) for term in terms} | {"month_mw": Decimal(300)}
    return Calculator(f"{MARKET_ID}.{id}", title, description, (*columns, *_TRADED), run, example)


UP_DEMAND = _calculator(
    "up_demand",
    msg("System demand, up"),
    msg("What the evening peak, exports and reserve need beyond all that can generate (Art. 22)."),
    (
        _Term(1, "load_mw", "晚峰预测最大负荷", "Evening peak load", 36_000),
        _Term(1, "exports_mw", "晚峰计划外送电力", "Exports at the peak", 11_000),
        _Term(1, "reserve_mw", "最小正备用容量需求", "Least up reserve", 2_000),
        _Term(-1, "thermal_mw", "火电预计最大发电能力", "Thermal maximum", 42_000),
        _Term(-1, "renewables_mw", "新能源纳入平衡出力", "Renewables counted", 2_500),
        _Term(-1, "storage_mw", "储能、抽蓄预计放电能力", "Storage and pumped discharge", 2_200),
        _Term(-1, "non_market_mw", "非市场化机组预计发电能力", "Non-market units", 1_500),
    ),
)
DOWN_DEMAND = _calculator(
    "down_demand",
    msg("System demand, down"),
    msg("What must be generated at midday beyond all that load, exports and storage can take (Art. 22)."),
    (
        _Term(1, "thermal_mw", "火电预计最小发电能力", "Thermal minimum", 15_000),
        _Term(1, "renewables_mw", "新能源预计发电能力", "Renewables expected", 21_000),
        _Term(1, "non_market_mw", "非市场化机组预计发电能力", "Non-market units", 1_000),
        _Term(1, "reserve_mw", "最小负备用容量需求", "Least down reserve", 1_000),
        _Term(-1, "storage_mw", "储能、抽蓄预计充电能力", "Storage and pumped charging", 2_400),
        _Term(-1, "load_mw", "低谷最小直调预测负荷", "Valley load", 27_000),
        _Term(-1, "exports_mw", "低谷计划外送电力", "Exports in the valley", 7_500),
    ),
)
