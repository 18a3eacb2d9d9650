"""Whether the operator may supply reserve (Art. 3, 9), and which accounts may stand behind it."""

from collections.abc import Iterator
from datetime import date

from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Finding, Place, error, warning
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import plain
from vpp_desk.core.source import Source
from vpp_desk.markets.common.contracts import market_accounts
from vpp_desk.markets.common.eligibility import common_bars
from vpp_desk.markets.shanxi_reserve.tables import CAPABILITY
from vpp_desk.markets.shanxi_reserve.terms import MARKET_ID


def eligibility(source: Source, day: date) -> dict[str, list[Finding]]:
    return {each.account: common_bars(source, MARKET_ID, each, day) for each in market_accounts(source, MARKET_ID)}


def capability_on(source: Source, day: date) -> Row | None:
    return next((row for row in reversed(source.rows(CAPABILITY)) if row["valid_from"] <= day), None)


def supplier_findings(source: Source, day: date) -> Iterator[Finding]:
    """A blank bars nothing, and draws a warning."""
    rules = source.rules(MARKET_ID)
    place = Place("bids", CAPABILITY.name)
    if (held := capability_on(source, day)) is None:
        yield warning(
            "no-capability",
            msg("Enter “Reserve capability” once: it fills in the limits of each bid, and is checked against Art. 3"),
            place=place,
        )
        return
    if (held["response_minutes"] or 0) > (most := rules.whole("response_minutes", day)):
        yield error(
            "too-slow", msg("Reserve must respond within {minutes} minutes (Art. 3)", minutes=most), place=place
        )
    if held["hold_hours"] is not None and held["hold_hours"] < (least := rules.number("hold_hours", day)):
        yield error("too-brief", msg("Reserve must hold for {hours} hours (Art. 3)", hours=plain(least)), place=place)
    if held["passed_test_on"] and held["passed_test_on"] > day:
        yield error("not-yet-tested", msg("The performance test must be passed first (Art. 9)"), place=place)
    if blank := [
        CAPABILITY.by_id[n].name for n in ("response_minutes", "hold_hours", "passed_test_on") if held[n] is None
    ]:
        yield warning(
            "capability-blank", msg("The reserve capability lacks: {names}", names=" / ".join(blank)), place=place
        )
