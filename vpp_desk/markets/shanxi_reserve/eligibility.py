"""Whether the operator may supply reserve (Art. 3, 9), and which accounts may stand behind it."""

from collections.abc import Iterator
from datetime import date

from vpp_desk.core.findings import Finding, Place, error, warning
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import plain
from vpp_desk.core.source import Source
from vpp_desk.core.typed_rows import as_records
from vpp_desk.markets.common.contracts import market_accounts
from vpp_desk.markets.common.eligibility import common_bars
from vpp_desk.markets.shanxi_reserve.tables import CAPABILITY, Capability
from vpp_desk.markets.shanxi_reserve.words import MARKET_ID

_QUALIFYING_COLUMNS = ("response_minutes", "hold_hours", "passed_test_on")


def eligibility(source: Source, day: date) -> dict[str, list[Finding]]:
    """The text asks nothing of single accounts, so only the bars that all markets share apply."""
    return {each.account: common_bars(source, MARKET_ID, each, day) for each in market_accounts(source, MARKET_ID)}


def capability_on(source: Source, day: date) -> Capability | None:
    """The latest capability that is valid from `day` or earlier."""
    for capability in reversed(as_records(Capability, source.rows(CAPABILITY))):
        if capability.valid_from <= day:
            return capability
    return None


def supplier_findings(source: Source, day: date) -> Iterator[Finding]:
    """An error for each condition that the operator fails. A figure left blank draws a warning and bars nothing."""
    rules = source.rules(MARKET_ID)
    place = Place("bids", CAPABILITY.name)
    capability = capability_on(source, day)
    if capability is None:
        cause = msg(
            "Enter “Reserve capability” once: it fills in the limits of each bid, and is checked against Art. 3"
        )
        yield warning("no-capability", cause, place=place)
        return
    most_minutes = rules.whole("response_minutes", day)
    if capability.response_minutes is not None and capability.response_minutes > most_minutes:
        cause = msg("Reserve must respond within {minutes} minutes (Art. 3)", minutes=most_minutes)
        yield error("too-slow", cause, place=place)
    least_hours = rules.number("hold_hours", day)
    if capability.hold_hours is not None and capability.hold_hours < least_hours:
        cause = msg("Reserve must hold for {hours} hours (Art. 3)", hours=plain(least_hours))
        yield error("too-brief", cause, place=place)
    if capability.passed_test_on and capability.passed_test_on > day:
        yield error("not-yet-tested", msg("The performance test must be passed first (Art. 9)"), place=place)
    blanks = [CAPABILITY.by_id[name].name for name in _QUALIFYING_COLUMNS if getattr(capability, name) is None]
    if blanks:
        cause = msg("The reserve capability lacks: {names}", names=" / ".join(blanks))
        yield warning("capability-blank", cause, place=place)
