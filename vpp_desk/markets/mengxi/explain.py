"""How a line came about. Every figure is read from the `EventDay` that made the line."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from vpp_desk.core.clock import slot_span
from vpp_desk.core.columns import unit_label
from vpp_desk.core.explanations import Explanation, Section, Step, figure, member_price_step
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import show_fen, yuan
from vpp_desk.markets.common.formatting import in_yuan, signed
from vpp_desk.markets.common.words import ACCOUNT_FIELD, DAY_FIELD
from vpp_desk.markets.mengxi import sheets, terms
from vpp_desk.markets.mengxi.evaluation import AccountHour, EventDay
from vpp_desk.markets.mengxi.samples import SampleNote, method
from vpp_desk.markets.mengxi.tables import STAGE


def member(event: EventDay, account: str) -> Explanation:
    hours = event.account_hours(account)
    sections = []
    for stage in dict.fromkeys(each.stage for each in hours):
        held = [each for each in hours if each.stage == stage]
        notes = event.sample_notes(account, stage, [each.hour for each in held])
        title = msg("Baseline: {stage}", stage=STAGE.shown(stage))
        sections.append(Section(title, [method(event.history, event.day, stage), _samples(notes, held)]))
        for column, each in enumerate(held):
            sections.append(Section(slot_span(4 * each.hour, 4), list(_hour(each, _mean(notes, column)))))
    fees = [each.member_fen for each in hours if each.member_fen is not None]
    step = Step(terms.RESPONSE_FEE_NAME, " + ".join(map(show_fen, fees)), in_yuan(sum(fees)))
    title = msg("Response fee of account {account} on {day}", account=account, day=event.day)
    return Explanation(title, sum(fees), [*sections, Section(msg("The day's total"), [step])])


def _samples(notes: Sequence[SampleNote], hours: Sequence[AccountHour]) -> Grid:
    fields = [DAY_FIELD, Field(msg("Use")), *(Field(f"{slot_span(4 * each.hour, 4)} (kW)", 4, True) for each in hours)]
    return Grid(msg("Sample days"), fields, [[note.day, note.use, *note.load_kw] for note in notes])


def _mean(notes: Sequence[SampleNote], column: int) -> str:
    loads = [figure(note.load_kw[column] or 0) for note in notes for _ in range(note.weights[column])]
    return f"({' + '.join(loads)}) ÷ {len(loads)}" if len(loads) > 1 else ""


def _hour(each: AccountHour, mean: str) -> Iterator[Step | Words]:
    if each.award_kw != each.published_kw:
        working = msg("Reduced by the grid from {award} kW", award=figure(each.published_kw))
        yield Step(msg("Award"), working, f"{figure(each.award_kw)} kW", terms.REDUCTION_ARTICLE)
    if each.baseline_kw is not None:
        yield Step(msg("Baseline"), mean, f"{figure(each.baseline_kw)} kW", terms.BASELINE_ARTICLE)
    if each.load_kw is not None:
        measured = msg("The mean of the hour's four points")
        fitted = msg("The mean of the hour's four points, some fitted on a straight line by VPP Desk")
        yield Step(msg("Actual load"), fitted if each.fitted else measured, f"{figure(each.load_kw)} kW")
    if each.effective_kwh is not None and each.paid_kwh is not None:
        working_text = f"max({figure(each.baseline_kw or 0)} − {signed(each.load_kw or Fraction())}, 0) × 1 h"
        yield Step(msg("Effective energy"), working_text, f"{figure(each.effective_kwh)} kWh", terms.ENERGY_ARTICLE)
        capped = f"min({figure(each.effective_kwh)}, {figure(each.award_kw)} × 1 h)"
        yield Step(msg("Paid energy, up to the award"), capped, f"{figure(each.paid_kwh)} kWh", terms.PAY_ARTICLE)
    if each.member_fen is None or each.terms is None or each.price is None:
        yield msg("This hour lacks load, a baseline, a price or a contract, and is left out of the provisional amount.")
        return
    yield member_price_step(each.terms, each.price, unit_label(terms.PRICE_UNIT), terms.CONTRACT_ARTICLE)
    product = f"{figure(each.paid_kwh or 0)} × {figure(each.member_price or 0, 10)} ÷ 1000"
    yield Step(msg("The hour's fee, rounded to the fen"), product, in_yuan(each.member_fen), terms.PAY_ARTICLE)


def operator(event: EventDay) -> Explanation:
    pool_fen = int(event.pool_fen.sum())
    members_fen = int(event.member_fen.sum())
    fees = zip(event.accounts, event.by_account(event.pool_fen), event.by_account(event.member_fen), strict=True)
    by_account = Grid(
        msg("Fees by account"),
        [ACCOUNT_FIELD, sheets.POOL_FEE, sheets.MEMBER_FEE, sheets.OPERATOR_FEE],
        [[account, yuan(pool), yuan(own), yuan(pool - own)] for account, pool, own in fees],
    )
    steps = [
        Step(
            msg("The market's amount"),
            msg("Paid energy × spot gain ÷ 1000, rounded for each account and hour"),
            in_yuan(pool_fen),
            terms.PAY_ARTICLE,
        ),
        Step(
            msg("Paid to members"),
            msg("Paid energy × member's price ÷ 1000, rounded for each account and hour"),
            in_yuan(members_fen),
            terms.CONTRACT_ARTICLE,
        ),
        Step(msg("Operator"), f"{show_fen(pool_fen)} − {show_fen(members_fen)}", in_yuan(pool_fen - members_fen)),
    ]
    sections = [
        Section(terms.RESPONSE_FEE_NAME, steps),
        Section(msg("Where it comes from"), [sheets.pool_by_hour([event]), by_account]),
    ]
    return Explanation(msg("The operator's response fee on {day}", day=event.day), pool_fen - members_fen, sections)
