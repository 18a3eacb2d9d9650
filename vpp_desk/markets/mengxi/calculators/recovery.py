"""Sharing the revenue that was recovered from a cheat among the month's participants (Art. 26(3))."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.columns import MONTH, Row, amount, number
from vpp_desk.core.findings import Refused, error
from vpp_desk.core.grids import Field, Grid, field_of
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import Exact, apportion, exact_sum, fen, yuan
from vpp_desk.core.source import Source
from vpp_desk.core.typed_rows import as_record, as_records
from vpp_desk.markets.common.clearing import BIDDER, OURS
from vpp_desk.markets.common.formatting import in_yuan, quantity
from vpp_desk.markets.common.words import ACCOUNT_FIELD
from vpp_desk.markets.interface.calculators import Answer, Calculator, Listing
from vpp_desk.markets.mengxi.pay.month import EventMonth, effective_kwh

_PARTIES = "parties"
_PARTICIPANT = replace(BIDDER, chinese="参与主体", english="Participant")
_ENERGY = number("response_mwh", "响应电量", "Response energy", "MWh", required=True, low=0, high=10**9)
_SHARE_FIELD = Field(msg("Share of the recovery (yuan)"), 2)


@dataclass(frozen=True, kw_only=True)
class _Inputs:
    recovered_yuan: Decimal
    month: str | None = None


@dataclass(frozen=True, kw_only=True)
class _Participant:
    bidder: Words
    ours: bool = False
    response_mwh: Exact


def _run(source: Source, inputs: Row, listings: Mapping[str, Sequence[Row]]) -> Answer:
    given = as_record(_Inputs, inputs)
    participants = as_records(_Participant, listings.get(_PARTIES, ()))
    our_kwh: dict[str, Fraction] = {}
    if given.month:
        our_kwh = _our_response_kwh(source, given.month)
        name = msg("Our accounts in {month}", month=given.month)
        participants.append(_Participant(bidder=name, ours=True, response_mwh=exact_sum(our_kwh.values()) / 1000))
    energies_mwh = [each.response_mwh for each in participants]
    total_mwh = exact_sum(energies_mwh)
    if not total_mwh:
        raise Refused(msg("There is no response energy to share it by"))
    shares_fen = apportion(fen(given.recovered_yuan), energies_mwh)
    shares = list(zip(participants, shares_fen, strict=True))
    grids = [_by_participant(shares)]
    if any(our_kwh.values()):
        our_accounts_fen = shares_fen[-1]  # they were added last
        grids.append(_by_account(our_accounts_fen, our_kwh))
    ours_fen = sum(share_fen for participant, share_fen in shares if participant.ours)
    figures = [(msg("We receive"), in_yuan(ours_fen)), (msg("Response energy in all"), quantity(total_mwh, "MWh"))]
    return Answer(figures, grids)


def _our_response_kwh(source: Source, month: str) -> dict[str, Fraction]:
    events = EventMonth(source, month).events
    for event in events:
        if not event.energy.is_measured.all():
            cause = msg("Our response energy is not known yet: {day} lacks load or a baseline", day=event.day)
            raise Refused(error("not-judged", cause, column="month"))
    return effective_kwh(events)


def _by_participant(shares: Sequence[tuple[_Participant, int]]) -> Grid:
    fields = [field_of(_PARTICIPANT), field_of(OURS), field_of(_ENERGY), _SHARE_FIELD]
    rows = [
        [each.bidder, OURS.shown(each.ours), Fraction(each.response_mwh), yuan(share_fen)] for each, share_fen in shares
    ]
    return Grid(msg("By participant"), fields, rows)


def _by_account(ours_fen: int, our_kwh: Mapping[str, Fraction]) -> Grid:
    shares_fen = apportion(ours_fen, list(our_kwh.values()))
    rows = [
        [account, our_kwh[account] / 1000, yuan(share_fen)]
        for account, share_fen in zip(our_kwh, shares_fen, strict=True)
    ]
    return Grid(msg("Our share by account"), [ACCOUNT_FIELD, field_of(_ENERGY), _SHARE_FIELD], rows)


_EXAMPLE_PARTIES = (
    {"bidder": "示例主体甲", "ours": False, "response_mwh": Decimal(1200)},
    {"bidder": "示例主体乙", "ours": False, "response_mwh": Decimal(650)},
    {"bidder": "示例我方", "ours": True, "response_mwh": Decimal(210)},
)

RECOVERY = Calculator(
    id="mengxi.recovery",
    title=msg("Sharing recovered revenue"),
    description=msg(
        "Revenue recovered from a cheat goes to the month's other participants, by response energy (Art. 26)."
    ),
    inputs=(
        amount("recovered_yuan", "回收收益", "Revenue recovered", required=True, low=0),
        replace(MONTH, required=False, note=msg("Adds our own response energy in that month to the list")),
    ),
    run=_run,
    example={"recovered_yuan": Decimal(80_000)},
    listings=(Listing(_PARTIES, msg("The month's participants"), (_PARTICIPANT, OURS, _ENERGY), _EXAMPLE_PARTIES),),
)
