"""The check sheet of a member's statement, whose live formulas work out each hour's fee again."""

from collections.abc import Sequence

from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import msg
from vpp_desk.markets.common.payees import applied_gain
from vpp_desk.markets.common.statement import member_price_formula
from vpp_desk.markets.common.words import ACCOUNT_FIELD, DAY_FIELD, PERIOD_FIELD
from vpp_desk.markets.interface.settlement import CheckBlock, round_formula
from vpp_desk.markets.mengxi import words
from vpp_desk.markets.mengxi.pay.day import AccountHour

# A formula names a cell of its own row by the number in the comment.
_INPUTS = (
    DAY_FIELD,
    PERIOD_FIELD,
    ACCOUNT_FIELD,
    Field(words.AWARD_FIELD.label, 6, trim=True),  # 3
    Field(words.BASELINE_FIELD.label, 6, trim=True),  # 4
    Field(words.LOAD_FIELD.label, 6, trim=True),  # 5
    words.SPOT_GAIN_FIELD,  # 6
    Field(msg("Floor or fixed price (yuan/MWh)"), 6, trim=True),  # 7
    Field(msg("Share of the gain (%)"), 2),  # 8
)
_FORMULAS = (
    (words.EFFECTIVE_FIELD, "MAX({4}-{5},0)"),  # 9
    (words.PAID_FIELD, "MIN({9},{3})"),  # 10
    (words.MEMBER_PRICE_FIELD, member_price_formula(floor=7, gain_pct=8, market=6)),  # 11
    (words.MEMBER_FEE_FIELD, round_formula("{10}*{11}/1000")),
)


def check_block(hours: Sequence[AccountHour]) -> CheckBlock:
    rows = [
        [
            each.day,
            words.hour_span(each.hour),
            each.account,
            each.award_kw,
            each.baseline_kw,
            each.load_kw,
            each.spot_gain,
            each.terms.price,
            applied_gain(each.terms) * 100,
        ]
        for each in hours
        if each.terms
    ]
    return CheckBlock(Grid(words.RESPONSE_FEE_NAME, _INPUTS, rows), _FORMULAS)
