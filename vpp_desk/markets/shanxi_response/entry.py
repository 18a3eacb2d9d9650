"""Who may take part: the operator (Art. 10–11, 13, 16) and each account (Art. 11–13)."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Finding, Place, error, warning
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import plain
from vpp_desk.core.parties import Account
from vpp_desk.core.source import Source
from vpp_desk.markets.common.combinations import Combinations
from vpp_desk.markets.common.contracts import market_accounts
from vpp_desk.markets.common.eligibility import common_bars
from vpp_desk.markets.shanxi_response.capacity import TestedCapacity
from vpp_desk.markets.shanxi_response.entry_tables import CONDITIONS, RESOURCES, TESTS
from vpp_desk.markets.shanxi_response.terms import DIRECTION, DIRECTIONS, MARKET_ID, commitments

_MODEL_DATA = ("longitude", "latitude", "capacity_kw", "up_rate", "down_rate", "times_a_day", "meter_minutes")


def eligibility(source: Source, day: date) -> dict[str, list[Finding]]:
    resources = {row["account"]: row for row in source.rows(RESOURCES)}
    return {
        each.account: list(_account_findings(source, each, resources.get(each.account), day))
        for each in market_accounts(source, MARKET_ID)
    }


def _account_findings(source: Source, account: Account, data: Row | None, day: date) -> Iterator[Finding]:
    stated = data is not None and data["most_up_kw"] is not None
    yield from (
        bar for bar in common_bars(source, MARKET_ID, account, day) if not (stated and bar.code == "no-maximum")
    )
    place = Place("bids", RESOURCES.name, account=account.account)
    if data is None:
        yield warning("no-resource-data", msg("Its resource data has not been entered (Art. 11)"), place=place)
        return
    if data["bound_until"] and day <= data["bound_until"]:
        cause = msg("It is with another aggregator until {day} (Art. 13)", day=data["bound_until"])
        yield error("another-aggregator", cause, place=place)
    if (data["meter_minutes"] or 0) > (longest := source.rules(MARKET_ID).whole("meter_minutes", day)):
        cause = msg("Its meter must record at least every {minutes} minutes (Art. 11)", minutes=longest)
        yield error("meter-interval", cause, place=place)
    if blank := [RESOURCES.by_id[name].name for name in _MODEL_DATA if data[name] is None]:
        yield warning(
            "resource-data-blank", msg("Its resource data lacks: {names}", names=" / ".join(blank)), place=place
        )


@dataclass(frozen=True)
class Condition:
    name: Words
    held: Words  # what was entered
    met: bool | None  # None if nothing was


def conditions(source: Source, day: date) -> list[Condition]:
    """Art. 11's, for the operator and its platform."""
    rules = source.rules(MARKET_ID)
    row = next(iter(source.rows(CONDITIONS)), {})
    found = []
    for name in ("legal_entity", "good_credit", "grid_agreement", "encrypted"):
        column = CONDITIONS.by_id[name]
        answer = row.get(name)
        found.append(Condition(column.name, column.shown(answer), None if answer is None else answer == "yes"))
    delay = "zone_three_delay_ms" if row.get("zone_three") == "yes" else "other_delay_ms"
    for name, parameter in (("delay_ms", delay), ("model_data_days",) * 2, ("running_data_minutes",) * 2):
        column = CONDITIONS.by_id[name]
        value = row.get(name)
        most = rules.number(parameter, day)
        found.append(
            Condition(f"{column.label} ≤ {plain(most)}", column.shown(value), None if value is None else value <= most)
        )
    return found


def entry_grid(source: Source, day: date) -> Grid:
    tested = TestedCapacity(source)
    combination = Combinations(source, MARKET_ID).on(day)
    verdicts = {True: msg("Condition met"), False: msg("Condition not met"), None: msg("Not entered")}
    rows: list[tuple[Words, Words, Words]] = []
    for direction in DIRECTIONS:
        test = tested.on(day, direction)
        committed = commitments(combination, direction).total_mw
        fault = tested.bar(day, direction) or (
            tested.retest(day, direction, committed) if combination.accounts else None
        )
        name = msg("Tested capacity, {direction}", direction=DIRECTION.shown(direction))
        rows.append((name, f"{plain(test.mw)} MW, {plain(test.hours)} h" if test else "", fault or verdicts[True]))
    rows += [(each.name, each.held, verdicts[each.met]) for each in conditions(source, day)]
    fields = (Field(msg("Condition of entry")), Field(msg("As entered")), Field(msg("Judgement")))
    return Grid(msg("Entry checks"), fields, rows)


def tests_grid(source: Source) -> Grid:
    tested = TestedCapacity(source)
    rows = []
    for test in tested.history:
        earlier = next(
            (t.mw for t in reversed(tested.history) if t.direction == test.direction and t.day < test.day), None
        )
        change = (test.mw / earlier - 1) * 100 if earlier else None
        limit = tested.limit_mw(test.day, test.direction)
        rows.append((test.day, DIRECTION.shown(test.direction), test.mw, test.hours, change, limit))
    fields = (
        *(Field(TESTS.by_id[name].label) for name in ("tested_on", "direction")),
        *(Field(TESTS.by_id[name].label, 3, trim=True) for name in ("tested_mw", "tested_hours")),
        Field(msg("Change on the test before (%)"), 1),
        Field(msg("Limit on bids (MW)"), 3, trim=True),
    )
    return Grid(msg("History of the tested capacity"), fields, rows)
