"""Days that are no sample of an account's ordinary load: it responded, or was under load management (§7.1)."""

from collections.abc import Mapping, Set
from datetime import date
from itertools import compress

from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.source import Source
from vpp_desk.markets.common.sampling import BarredDays, Responses
from vpp_desk.markets.sichuan.tables import AWARDS, EMERGENCY

_AWARDED = msg("held a day-ahead award")
_CALLED = msg("was called in an emergency")


def barred_days(source: Source, winners: Mapping[date, Set[str]] | None = None) -> BarredDays:
    """A caller that has read some days' awards passes their `winners`, so that those are not read a second time."""
    known_winners = winners or {}

    def responses_on(day: date) -> Responses:
        awarded = known_winners[day] if day in known_winners else _winners_on(source, day)
        calls = source.read(EMERGENCY, day, day, only=("account",))
        return {_AWARDED: awarded, _CALLED: set(calls["account"])}

    return BarredDays(source, responses_on, excluded_words=_excluded)


def _winners_on(source: Source, day: date) -> set[str]:
    """The accounts with an award above 0."""
    awards = source.read(AWARDS, day, day, only=("account", "award_kw"))
    return set(compress(awards["account"], awards["award_kw"]))


def _excluded(reason: str) -> Words:
    return msg("excluded: {reason}", reason=reason)
