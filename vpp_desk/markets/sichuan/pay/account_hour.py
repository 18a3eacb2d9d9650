"""One awarded hour of one account, read out of a settled day for people."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from vpp_desk.core.clock import slot_time
from vpp_desk.core.curves import MISSING
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import plain
from vpp_desk.core.parties import Terms
from vpp_desk.markets.common.stored import KW_SCALE
from vpp_desk.markets.sichuan.pay.day import NO_EVENT, DayAhead
from vpp_desk.markets.sichuan.tables.rows import Event


def roughly(power_kw: Fraction) -> str:
    """For a verdict. What decides an hour can be a hair's breadth, which must not read as 0."""
    return plain(power_kw, 1 if abs(power_kw) >= 1 else 6)


class AccountHour(NamedTuple):
    """None is a figure that is missing. Amounts mean something only if the hour is `complete`."""

    settled: DayAhead
    row: int

    def _kw(self, power: np.ndarray, known: np.ndarray) -> Fraction | None:
        return self._sure_kw(power) if known[self.row] else None

    def _sure_kw(self, power: np.ndarray) -> Fraction:
        return Fraction(int(power[self.row]), self.settled.per_kw)

    def _entered_kw(self, stored: np.ndarray) -> Fraction | None:
        return None if (value := int(stored[self.row])) == MISSING else Fraction(value, KW_SCALE)

    @property
    def hour(self) -> int:
        return int(self.settled.awards.hour[self.row])

    @property
    def event(self) -> Event | None:
        return None if (index := self.settled.event[self.row]) == NO_EVENT else self.settled.events[index]

    @property
    def price(self) -> Fraction | None:
        return event.price if (event := self.event) else None

    @property
    def member_price(self) -> Fraction | None:
        return self.settled.member_price(self.row)

    @property
    def terms(self) -> Terms | None:
        return self.settled.terms[self.settled.awards.who[self.row]]

    @property
    def complete(self) -> bool:
        return bool(self.settled.complete[self.row])

    @property
    def public(self) -> bool:
        return bool(self.settled.public[self.row])

    @property
    def valid(self) -> bool | None:
        measures = self.settled.measures
        return bool(measures.valid[self.row]) if measures.known[self.row] else None

    @property
    def award_kw(self) -> Fraction:
        return self._sure_kw(self.settled.award)

    @property
    def published(self) -> tuple[bool, bool]:
        """Whether the grid's figure was entered: for the average and the maximum, as are the next three."""
        awards = self.settled.awards
        return awards.published_average[self.row] != MISSING, awards.published_maximum[self.row] != MISSING

    @property
    def own_baseline_kw(self) -> tuple[Fraction | None, Fraction | None]:
        measures = self.settled.measures
        return self._kw(measures.own_average, measures.has_own), self._kw(measures.own_maximum, measures.has_own)

    @property
    def baseline_kw(self) -> tuple[Fraction | None, Fraction | None]:
        measures = self.settled.measures
        return self._kw(measures.average, measures.has_average), self._kw(measures.maximum, measures.has_maximum)

    @property
    def actual_kw(self) -> tuple[Fraction | None, Fraction | None]:
        measures = self.settled.measures
        known = measures.has_actual
        return self._kw(measures.actual_average, known), self._kw(measures.actual_maximum, known)

    @property
    def exchange_response_kw(self) -> Fraction | None:
        return self._entered_kw(self.settled.awards.exchange_response)

    @property
    def certified_kw(self) -> Fraction:
        return self._entered_kw(self.settled.awards.certified) or Fraction(0)

    @property
    def response_kw(self) -> Fraction | None:
        return self._kw(self.settled.measures.response, self.settled.measures.known)

    @property
    def effective_kw(self) -> Fraction | None:
        return self._kw(self.settled.effective, self.settled.measures.known)

    @property
    def shortfall_kw(self) -> Fraction:
        return self._sure_kw(self.settled.shortfall)

    @property
    def excused_kw(self) -> Fraction:
        return self._sure_kw(self.settled.excused)

    @property
    def excess_kw(self) -> Fraction:
        return self._sure_kw(self.settled.excess)

    @property
    def fee_fen(self) -> int:
        return int(self.settled.fee_fen[self.row])

    @property
    def excess_fen(self) -> int:
        return int(self.settled.excess_fen[self.row])

    @property
    def pre_fen(self) -> int:
        return int(self.settled.pre_fen[self.row])

    def verdict(self) -> Words:
        """What happened, in a sentence."""
        measures = self.settled.measures
        response = self.response_kw
        if response is None:
            return msg("No baseline") if measures.has_actual[self.row] else msg("Metered load is missing")
        said = self._delivery(response) if self.valid else self._why_invalid(response)
        if self.settled.excused[self.row]:
            said = msg("{verdict}; {excused} kW excused", verdict=said, excused=roughly(self.excused_kw))
        return msg("{verdict} (with fitted points)", verdict=said) if measures.fitted[self.row] else said

    def _why_invalid(self, response: Fraction) -> Words:
        if self.exchange_response_kw is not None:
            return msg("Invalid, as found by the exchange")
        if response <= 0:
            return msg("Invalid: the average load was not below the baseline, but {kw} kW above", kw=roughly(-response))
        measures = self.settled.measures
        above = self._sure_kw(measures.actual_maximum) - self._sure_kw(measures.maximum)
        time = slot_time(4 * self.hour + int(measures.peak_quarter[self.row]))
        return msg("Invalid: {time} was {kw} kW above the baseline maximum", time=time, kw=roughly(above))

    def _delivery(self, response: Fraction) -> Words:
        award = self.award_kw
        share = f"{float(response / award):.1%}"
        if self.settled.shortfall[self.row]:
            short = roughly(self.shortfall_kw)
            return msg("Delivered {share} of the award, {kw} kW short of the pass mark", share=share, kw=short)
        if self.settled.effective[self.row] == self.settled.measures.response[self.row]:
            return msg("Delivered {share} of the award, all of it counted", share=share)
        if self.public:
            return msg("Delivered {share} of the award; a public account is not paid for the excess", share=share)
        return msg("Delivered {share} of the award; the excess counts in part", share=share)


def hours_of_account(settled: DayAhead | None, account: str) -> list[AccountHour]:
    return [AccountHour(settled, row) for row in settled.awards.rows_of(account)] if settled else []
