"""Explanations. Every figure is read from the month as it was settled; nothing here works out an amount anew."""

from datetime import date

from vpp_desk.core.explanations import Explanation, Section
from vpp_desk.core.i18n import msg
from vpp_desk.core.ledger import OPERATOR_PARTY
from vpp_desk.markets.sichuan.explain import emergency, member, pool, reserve
from vpp_desk.markets.sichuan.explain.tracer import Tracer
from vpp_desk.markets.sichuan.words import ITEMS


def explain(tracer: Tracer, party: str, day: str, item: str) -> Explanation:
    worked = tracer.worked
    is_operator = party == OPERATOR_PARTY
    who = msg("Operator") if is_operator else f"{worked.source.accounts[party].member} {party}"
    title = msg("{item}: {who}, {day}", item=ITEMS[item], who=who, day=day)
    if item in ("reserve_fee", "reserve_assessment"):
        return Explanation(
            title, *(reserve.operator(worked, item) if is_operator else reserve.member(worked, party, item))
        )
    when = date.fromisoformat(day)
    if item == "emergency_fee":
        amount_fen, sections = emergency.fee(worked, party, when)
    elif is_operator:
        amount_fen, sections = (pool.fee if item == "response_fee" else pool.assessment)(worked.days[when])
    else:
        amount_fen, sections = member.day_ahead(tracer, party, when, item)
    if when in worked.unsettled_days:
        caution = msg("This day is not settled. The amount covers only what can be worked out so far, and may change.")
        sections = [Section(msg("Provisional"), [caution]), *sections]
    return Explanation(title, amount_fen, sections)
