"""A member's day-ahead lines: the amount first, then each hour from its samples to its money (§8.2)."""

from collections.abc import Iterator, Sequence
from datetime import date

from vpp_desk.core.columns import unit_label
from vpp_desk.core.explanations import Section, Step, figure, member_price_step
from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import show_fen
from vpp_desk.core.parties import Terms
from vpp_desk.core.portfolio_tables import CONTRACTS
from vpp_desk.markets.common.formatting import added, in_yuan, kw, maybe, percent
from vpp_desk.markets.sichuan.explain.pool import assessment_steps
from vpp_desk.markets.sichuan.explain.samples import method_in_words
from vpp_desk.markets.sichuan.explain.tracer import Tracer
from vpp_desk.markets.sichuan.explain.words import Explained, term
from vpp_desk.markets.sichuan.pay.account_hour import AccountHour, hours_of_account
from vpp_desk.markets.sichuan.pay.day import DayAhead
from vpp_desk.markets.sichuan.words import ITEMS, PRICE_UNIT, article, hour_span


def day_ahead(tracer: Tracer, account: str, day: date, item: str) -> Explained:
    settled = tracer.worked.days[day]
    hours = [each for each in hours_of_account(settled, account) if each.complete]
    if item == "response_fee":
        amount_fen, steps = _sum(item, [each.fee_fen for each in hours], 1, "8.2.5")
        if any(each.public for each in hours):
            steps.append(msg("A public account is to pass some of this revenue on to its customers (§11.1)."))
    elif item == "excess_charge":
        hours = [each for each in hours if each.excess_kw]
        amount_fen, steps = _sum(item, [each.excess_fen for each in hours], -1, "8.2.2")
    else:
        amount_fen, steps = _assessment(settled, account, hours)
        hours = [each for each in hours if each.shortfall_kw]
    method = settled.measures.method
    terms = settled.terms[settled.awards.position[account]]
    sections = [
        Section(msg("The amount"), steps),
        Section(msg("Terms and method"), [*_terms(terms), method_in_words(method)]),
    ]
    money = {"response_fee": _fee_steps, "excess_charge": _excess_steps, "assessment": _shortfall_steps}[item]
    for each in hours:
        parts: list[Step | Grid | Words] = [each.verdict()]
        if each.exchange_response_kw is None or each.own_baseline_kw[0] is not None:
            parts += tracer.traces(account, day).parts(account, each.hour)
        sections.append(Section(hour_span(each.hour), [*parts, *_response_steps(each), _effective(each), *money(each)]))
    return amount_fen, sections


def _sum(item: str, amounts_fen: Sequence[int], sign: int, section: str) -> tuple[int, list[Step | Words]]:
    amount_fen = sign * sum(amounts_fen)
    working = added(amounts_fen) if sign > 0 else f"−({added(amounts_fen)})"
    return amount_fen, [Step(ITEMS[item], working, in_yuan(amount_fen), article(section))]


def _terms(terms: Terms | None) -> Iterator[Step | Words]:
    if terms is None:
        return
    yield Step(msg("Package"), "", CONTRACTS.by_id["package"].shown(terms.package), article("6"))
    if terms.package == "direct":
        yield msg("A direct account is settled on its own, outside the pool.")
        return
    yield Step(msg("Floor or fixed price"), "", f"{maybe(terms.price)} {unit_label(PRICE_UNIT)}")
    if terms.package == "floor_share":
        yield Step(msg("Member's share of gain α"), "", percent(terms.member_gain))
    yield Step(msg("Member's share of charges θ"), "", percent(terms.member_charge))


def _assessment(settled: DayAhead, account: str, hours: Sequence[AccountHour]) -> tuple[int, list[Step | Words]]:
    index = settled.awards.position[account]
    terms = settled.terms[index]
    if terms is None or terms.package == "direct":
        return _sum("assessment", [each.pre_fen for each in hours if each.pre_fen], -1, "8.2.4")
    steps: list[Step | Words] = [
        msg(
            "The market assesses the pool as a whole, so one member's surplus offsets another's shortfall. What is "
            "left is divided in proportion to each account's own pre-assessment, and the member bears θ of its part."
        )
    ]
    borne = []
    where = article("8.2.5")
    for sharing in settled.sharings:
        if not (pre_fen := int(sharing.pre_fen[index])):
            continue
        own = [each.pre_fen for each in hours if each.pre_fen and sharing.event in (None, each.event)]
        pool = [each for each in settled.pool if sharing.event in (None, each.event)]
        borne.append(int(sharing.borne_fen[index]))
        shared = f"{show_fen(sharing.pool_fen)} × {show_fen(pre_fen)} ÷ {show_fen(sharing.all_pre_fen)}"
        steps += [
            Step(msg("This account's pre-assessment"), added(own), in_yuan(pre_fen), where),
            Step(msg("All members' pre-assessments"), "", in_yuan(sharing.all_pre_fen), where),
            *assessment_steps(settled, pool),
            Step(msg("This account's share"), f"{shared} × {percent(terms.member_charge)}", in_yuan(borne[-1]), where),
        ]
    amount_fen, last = _sum("assessment", borne, -1, "8.2.5")
    return amount_fen, steps + last


def _response_steps(each: AccountHour) -> Iterator[Step]:
    where = article("8.2.2")
    yield Step(msg("Awarded capacity"), "", kw(each.award_kw))
    if each.exchange_response_kw is not None:
        yield Step(
            msg("Actual response"), msg("The exchange's own figure, which replaces ours"), kw(each.response_kw), where
        )
        return
    (average, maximum) = each.baseline_kw
    (actual, peak) = each.actual_kw
    names = (msg("Baseline average"), msg("Baseline maximum"))
    how = (msg("Mean of the four quarter hours"), msg("Largest of the four quarter hours"))
    figures = zip(names, how, (average, maximum), each.own_baseline_kw, each.published, strict=True)
    for name, working, counted, ours, is_published in figures:
        source = msg("Published by the grid; ours is {ours}", ours=kw(ours)) if is_published else working
        yield Step(name, source, kw(counted), article("7"))
    yield Step(msg("Actual average"), how[0], kw(actual), article("7.3"))
    yield Step(msg("Actual maximum"), how[1], kw(peak), article("7.3"))
    yield Step(msg("Actual response"), f"{maybe(average)} − {term(actual)}", kw(each.response_kw), where)
    test = msg(
        "Needs {actual} < {average} and {peak} ≤ {maximum}",
        actual=maybe(actual),
        average=maybe(average),
        peak=maybe(peak),
        maximum=maybe(maximum),
    )
    yield Step(msg("Valid response"), test, msg("Yes") if each.valid else msg("No"), where)


def _limit(each: AccountHour) -> str:
    return f"{percent(each.settled.rates.full_pay_limit)} × {figure(each.award_kw)}"


def _effective(each: AccountHour) -> Step:
    working: Words
    if not each.valid:
        working = msg("An invalid hour counts as 0")
    elif each.effective_kw == each.response_kw:
        working = msg("All of the response, being within {limit}", limit=_limit(each))
    elif each.public:
        working = msg("A public account is counted up to {limit}", limit=_limit(each))
    else:
        rate = figure(each.settled.rates.over_delivery_rate)
        limit = _limit(each)
        working = f"{limit} + {rate} × ({maybe(each.response_kw)} − {limit})"
    return Step(msg("Effective capacity"), working, kw(each.effective_kw), article("8.2.2"))


def _fee_steps(each: AccountHour) -> Iterator[Step]:
    where = article("8.2.4" if each.settled.direct[each.row] else "8.2.5")
    if each.terms and each.price is not None:
        yield Step(msg("Clearing price"), "", f"{figure(each.price)} {unit_label(PRICE_UNIT)}")
        yield member_price_step(each.terms, each.price, unit_label(PRICE_UNIT), where)
    working = f"{maybe(each.effective_kw)} × {maybe(each.member_price, 10)}"
    yield Step(ITEMS["response_fee"], working, in_yuan(each.fee_fen), where)


def _excess_steps(each: AccountHour) -> Iterator[Step]:
    working = f"{maybe(each.response_kw)} − {_limit(each)}"
    if each.certified_kw:
        yield Step(msg("Certified metering deviation"), "", kw(each.certified_kw), article("8.2.6"))
        working += f" − {figure(each.certified_kw)}"
    yield Step(msg("Excess response"), working, kw(each.excess_kw), article("8.2.2"))
    working = f"{figure(each.excess_kw)} × {figure(each.settled.rates.excess_multiple)} × {maybe(each.price)}"
    yield Step(ITEMS["excess_charge"], working, in_yuan(each.excess_fen), article("8.2.2"))


def _shortfall_steps(each: AccountHour) -> Iterator[Step]:
    rates = each.settled.rates
    where = article("8.2.4" if each.settled.direct[each.row] else "8.2.5")
    working = f"{percent(rates.pass_mark)} × {figure(each.award_kw)} − {maybe(each.effective_kw)}"
    yield Step(msg("Short of the pass mark"), working, kw(each.shortfall_kw), where)
    assessed = figure(each.shortfall_kw)
    if each.excused_kw:
        why = msg("Up to the certified metering deviation of {kw}", kw=kw(each.certified_kw))
        if each.public or (each.event and each.event.cancelled):
            why = msg("A public account is not assessed") if each.public else msg("The gap was cancelled")
        yield Step(msg("Excused capacity"), why, kw(each.excused_kw), article("8.2.6"))
        assessed = f"({assessed} − {figure(each.excused_kw)})"
    working = f"{assessed} × {figure(rates.assessment_multiple)} × {maybe(each.price)}"
    yield Step(msg("Pre-assessment"), working, in_yuan(each.pre_fen), where)
