"""Why a closed month's lines would come out otherwise today."""

from datetime import date
from functools import cache

from vpp_desk.analysis.ledger.items import ACCEPTED, ADJUSTMENT
from vpp_desk.analysis.month_end.figures import FIGURES, LOAD, Figure
from vpp_desk.core.clock import first_day, last_day, slot_span
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.ledger import OPERATOR_PARTY
from vpp_desk.core.month_end_tables import period_start
from vpp_desk.core.rules import COMMON
from vpp_desk.markets.interface.market import Market
from vpp_desk.markets.interface.settlement import Interval, Settlement


class Moves:
    """`old` is the closed month's inputs under this release's code, and `closed` what it issued."""

    def __init__(self, market: Market, closed: Settlement, old: Settlement, new: Settlement) -> None:
        self._market = market
        self._old = old
        self._new = new
        self._by_release = {line[:3] for line in set(closed.lines) ^ set(old.lines)}
        self._own_figure = cache(self._own_figure_moved)
        self._rule = cache(self._rule_moved)

    def why(self, party: str, day: str, item: str) -> Words:
        """The first input that moved. A member's cause names no other member."""
        if item == ADJUSTMENT:
            return msg("An adjustment was entered or changed")
        if item == ACCEPTED:
            return msg("A figure accepted from the exchange, or ours behind it, changed")
        if (party, day, item) in self._by_release:
            return msg("This release calculates the same inputs differently")
        own = self._own_figure(party, day)
        rule = self._rule(day)
        if own and rule:
            return msg("{first}; {second}", first=own, second=rule)
        if found := own or rule or self._terms_moved(party, day):
            return found
        if len(day) == len(self._new.month):
            return msg("The month's awards, bids or contracts changed")
        if party == OPERATOR_PARTY:
            return msg("Members' amounts changed, and the operator takes the rest")
        return msg("Its own figures are as they were; the amount that the aggregate shares changed")

    def _own_figure_moved(self, party: str, period: str) -> Words:
        if len(period) == len(self._new.month):
            return ""
        day = date.fromisoformat(period)
        account = None if party == OPERATOR_PARTY else party
        old, new = (_by_span(each, day, account) for each in (self._old, self._new))
        pairs = [(slot_span(*key[:2]), old.get(key), new.get(key)) for key in sorted({*old, *new})]
        named: list[tuple[Words, Figure, str]] = [(each.name, each, each.attribute) for each in FIGURES]
        for name, figure, attribute in (*named, (msg("Response that counts"), LOAD, "effective_kw")):
            for span, *sides in pairs:
                before, after = (getattr(each, attribute, None) for each in sides)
                if before != after:
                    old_text, new_text = (figure.show(each, self._market) for each in (before, after))
                    return msg("{span} {name}: {old} → {new}", span=span, name=name, old=old_text, new=new_text)
        return ""

    def _rule_moved(self, period: str) -> Words:
        day = period_start(period)
        for rule_set in (self._market.id, COMMON):
            old, new = (each.source.rules(rule_set) for each in (self._old, self._new))
            for name, parameter in new.parameters.items():
                before = old.text(name, day)
                after = new.text(name, day)
                if before != after and name != "calendar_known_through":
                    labels = {choice.id: choice.label for choice in parameter.column.choices}
                    return msg(
                        "{name}: {old} → {new}",
                        name=parameter.column.name,
                        old=labels.get(before, before),
                        new=labels.get(after, after),
                    )
        return ""

    def _terms_moved(self, party: str, period: str) -> Words:
        is_month = len(period) == len(self._new.month)
        for day in (first_day(period), last_day(period)) if is_month else (period_start(period),):
            old, new = (each.source.contracts(self._market.id).on(party, day) for each in (self._old, self._new))
            if (old and old.terms) != (new and new.terms):
                return msg("The contract's terms changed")
        return ""


def _by_span(settlement: Settlement, day: date, account: str | None) -> dict[tuple[int, int, int], Interval]:
    """Two intervals may share a span, as regional events do; the key's last part tells them apart."""
    found: dict[tuple[int, int, int], Interval] = {}
    if day in settlement.event_days and (account is None or account in settlement.source.accounts):
        for each in settlement.intervals(day, account):
            twins = sum(key[:2] == (each.first_slot, each.slots) for key in found)
            found[each.first_slot, each.slots, twins] = each
    return found
