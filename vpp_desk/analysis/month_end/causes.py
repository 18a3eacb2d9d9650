"""The first figure in which one party's day on the exchange's statement departs from ours."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, combinations_with_replacement
from typing import Any, NamedTuple

from vpp_desk.analysis.month_end.exchange_file import span_slots
from vpp_desk.analysis.month_end.figures import (
    AWARD,
    BASELINE,
    FIGURES,
    LOAD,
    PRICE,
    VALIDITY,
    Cause,
    Figure,
    Value,
    fen_per_kw,
    paid_fen,
    trades_in_megawatts,
)
from vpp_desk.core.clock import slot_span
from vpp_desk.core.columns import Row
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import Words, msg
from vpp_desk.markets.interface.market import Market
from vpp_desk.markets.interface.settlement import Interval

_CHARGE_MARGIN = 2  # a charge per kW may be above the price: 1.1 times in Sichuan, 1.5 in Shanxi


class Diagnosis(NamedTuple):
    cause: Cause
    detail: Words


class Pair(NamedTuple):
    span: str
    figure: Figure
    ours: Value
    theirs: Fraction | bool
    agrees: bool


def half_units(market: Market, lines: Sequence[Row]) -> dict[Figure, Fraction]:
    """How far each of the statement's figures may be from ours by its own rounding, going by the decimals it uses."""
    found = {}
    for figure in (each for each in FIGURES if each is not VALIDITY):
        values = {line[figure.column] for line in lines} - {None}
        fewest = (-1 if trades_in_megawatts(market) else 0) if figure.is_power else 2  # 0.01 MW, 1 kW, 0.01 yuan
        places = next(
            (
                each
                for each in range(fewest, 6)
                if all((Fraction(value) * Fraction(10) ** each).denominator == 1 for value in values)
            ),
            6,
        )
        found[figure] = Fraction(10) ** -places / 2
    return found


@dataclass(frozen=True)
class PartyDay:
    market: Market
    intervals: Sequence[Interval]  # ours
    stated: Sequence[Row]  # the exchange's rows that carry figures
    half_units: Mapping[Figure, Fraction]

    @cached_property
    def pairs(self) -> list[Pair]:
        """Every figure that the exchange states, beside ours, in the order in which each feeds the next."""
        return list(self._paired())

    def _paired(self) -> Iterator[Pair]:
        for figure in FIGURES:
            slack = self.half_units.get(figure, 0)
            for row in self.stated:
                if (given := row[figure.column]) is not None:
                    theirs = given == "yes" if figure is VALIDITY else Fraction(given)
                    ours = self._ours(figure, row["span"])
                    close = [each for each in ours if each == theirs or abs(each - theirs) <= slack]
                    unasked = figure is AWARD and not self._within(row["span"])
                    agrees = not theirs if unasked else bool(close) or not ours
                    yield Pair(row["span"], figure, next(iter(close or ours), None), theirs, agrees)

    def _within(self, span: str) -> list[Interval]:
        slots = span_slots(span)
        return [each for each in self.intervals if slots.start - each.slots < each.first_slot < slots.stop]

    def _ours(self, figure: Figure, span: str) -> list[Fraction | bool]:
        """What our figure for the span could be said to be. Over several intervals: their mean, or else their sum."""
        within = self._within(span)
        values: list[Any] = [value for each in within if (value := getattr(each, figure.attribute)) is not None]
        if len(values) < 2:
            return values
        total: Any = sum(values)
        if len({each.first_slot for each in within}) == 1:  # an award and a call in the same hour
            return [*values, *([total] if figure.is_power else [])]
        if figure is VALIDITY:
            return [all(values), any(values)]
        return [total / len(values), *([total] if figure.is_power else [])]

    def divergence(self) -> Diagnosis | None:
        pair = next((each for each in self.pairs if not each.agrees), None)
        if pair is None:
            return None
        ours, theirs = (pair.figure.show(each, self.market) for each in (pair.ours, pair.theirs))
        detail = msg(
            "{span}: the exchange has {theirs}, and we have {ours}",
            span=pair.span or msg("Whole day"),
            theirs=theirs,
            ours=ours,
        )
        return Diagnosis(pair.figure.cause, detail)

    def rounding_fen(self) -> Fraction:
        """The most that rounding explains: a fen for each interval, and the worth of the decimals that were dropped."""
        allowed = Fraction(max(1, len(self.intervals)))
        for pair in self.pairs:
            if pair.ours is not None and pair.agrees and pair.ours != pair.theirs:
                dropped = abs(Fraction(pair.ours) - Fraction(pair.theirs))
                for each in self._within(pair.span):
                    prices = (each.price, each.member_price)
                    powers = (each.award_kw, each.effective_kw)
                    factor = max(abs(one or Fraction(0)) for one in (prices if pair.figure.is_power else powers))
                    allowed += _CHARGE_MARGIN * fen_per_kw(self.market, dropped * factor, each.slots)
        return allowed

    def omitted(self) -> Diagnosis | None:
        """An interval of ours that a statement by intervals does not have."""
        listed = {slot for row in self.stated for slot in span_slots(row["span"])}
        for each in self.intervals if self.stated else ():
            if each.award_kw and each.first_slot not in listed:
                span = slot_span(each.first_slot, each.slots)
                return Diagnosis(Cause.AWARD, msg("{span}: the statement does not have our award", span=span))
        return None

    def own_pay(self, ours_fen: int) -> "PartyDay | None":
        """The intervals whose delivery, at the party's price, is this amount: no other account can have moved it.

        They are all of them, or all but an unbroken run, or that run, since some may be another item's.
        """
        sums = [0, *accumulate(paid_fen(self.market, each, each.member_price) for each in self.intervals)]
        runs = sorted(combinations_with_replacement(range(len(sums)), 2), key=lambda run: run[1] - run[0])
        for first, end in runs if ours_fen > 0 else ():
            run_fen = sums[end] - sums[first]
            if abs(sums[-1] - run_fen - ours_fen) <= len(self.intervals):
                return replace(self, intervals=[*self.intervals[:first], *self.intervals[end:]])
            if abs(run_fen - ours_fen) <= end - first:
                return replace(self, intervals=self.intervals[first:end])
        return None

    def from_amounts(self, ours_fen: int, theirs_fen: int) -> Diagnosis | None:
        """What a party's own pay suggests where the statement does not give the figure."""
        given = {pair.figure for pair in self.pairs}
        slack = self.rounding_fen()
        if abs(sum(paid_fen(self.market, each, each.price) for each in self.intervals) - theirs_fen) <= slack:
            return Diagnosis(Cause.TERMS, msg("Going by the amount, the market's price was paid, not the contract's"))
        if VALIDITY in given:
            return None
        if not theirs_fen:
            return Diagnosis(Cause.VALIDITY, msg("Going by the amount, no interval was counted as valid"))
        for each in self.intervals:
            if (paid := paid_fen(self.market, each, each.member_price)) and abs(ours_fen - paid - theirs_fen) <= slack:
                span = slot_span(each.first_slot, each.slots)
                return Diagnosis(Cause.VALIDITY, msg("Going by the amount, {span} was not counted as valid", span=span))
        return None

    def lacking(self) -> list[Figure]:
        """The figures behind our amount that the statement does not give."""
        given = {pair.figure for pair in self.pairs}
        return [
            figure
            for figure in (AWARD, BASELINE, LOAD, PRICE)
            if figure not in given and any(getattr(each, figure.attribute) is not None for each in self.intervals)
        ]

    def side_by_side(self) -> Grid:
        """Those that differ first."""
        labels = (
            msg("Interval"),
            msg("Figure compared"),
            msg("Our figure"),
            msg("The exchange's figure"),
            msg("Match"),
        )
        rows = [
            (
                pair.span or msg("Whole day"),
                pair.figure.name,
                *(pair.figure.show(each, self.market) for each in (pair.ours, pair.theirs)),
                msg("Differs") if not pair.agrees else "" if pair.ours is None else msg("Agrees"),
            )
            for pair in sorted(self.pairs, key=lambda pair: pair.agrees)
        ]
        return Grid(msg("Figures side by side"), [Field(label) for label in labels], rows)
