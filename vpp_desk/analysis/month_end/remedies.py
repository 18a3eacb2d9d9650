"""Whether the exchange reads an unclear rule otherwise than we do."""

from collections.abc import Iterator
from dataclasses import dataclass

from vpp_desk.analysis.month_end.comparison import Comparison, Key, beyond
from vpp_desk.analysis.overlay import Overlay, Scenario
from vpp_desk.core.clock import first_day
from vpp_desk.core.columns import Choice, Kind
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.rules import COMMON, Parameter

_MOST_WHOLE_VALUES = 10


@dataclass(frozen=True)
class Remedy:
    """Another setting of one switch, which leaves fewer differences."""

    rule_set: str
    parameter: Parameter
    value: Choice
    removed: frozenset[Key]
    added: int
    of: int

    @property
    def words(self) -> Words:
        said = msg(
            "With “{reading}” set to “{value}”, {removed} of the {count} differences would go.",
            reading=self.parameter.column.name,
            value=self.value.label,
            removed=len(self.removed),
            count=self.of,
        )
        return msg("{said} New ones: {added}.", said=said, added=self.added) if self.added else said


def _values(parameter: Parameter) -> Iterator[Choice]:
    column = parameter.column
    yield from column.choices
    whole = range(int(column.low or 0), int(column.high or 0) + 1)
    if column.kind is Kind.INTEGER and len(whole) <= _MOST_WHOLE_VALUES:
        yield from (Choice(str(each), str(each), str(each)) for each in whole)


def remedies(comparison: Comparison) -> list[Remedy]:
    """The best other value of each switch that helps, best first. Each value tried settles the month again."""
    market = comparison.market
    source = comparison.settlement.source
    month = comparison.settlement.month
    before = comparison.differing
    found = []
    for rule_set in (market.id, COMMON) if before else ():
        for name, parameter in source.rules(rule_set).parameters.items():
            tried = []
            for value in _values(parameter) if parameter.is_reading else ():
                if value.id != parameter.on(first_day(month)).text:
                    other = market.settle(
                        Overlay(source, market, Scenario(readings={(rule_set, name): value.id})), month
                    )
                    pairs = comparison.statement.pairs(other)
                    open_days = {each.day for each in other.unsettled}  # no longer compared is not the same as gone
                    after = beyond(pairs, comparison.tolerance_fen)
                    removed = frozenset(key for key in before - after if key in pairs or key[1] not in open_days)
                    tried.append(Remedy(rule_set, parameter, value, removed, len(after - before), len(before)))
            found += sorted((each for each in tried if _gain(each) > 0), key=_gain, reverse=True)[:1]
    return sorted(found, key=_gain, reverse=True)


def _gain(remedy: Remedy) -> int:
    return len(remedy.removed) - remedy.added
