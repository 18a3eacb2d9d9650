"""Whether the operator meets the conditions of admission at a month's end, and the history of its capacity tests."""

from datetime import date, timedelta

from vpp_desk.core.clock import last_day
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import plain
from vpp_desk.core.source import Source
from vpp_desk.markets.common.combinations import Combinations
from vpp_desk.markets.shanxi_response.eligibility import capacity_bar, operator_conditions, retest_reason
from vpp_desk.markets.shanxi_response.tables import TESTS, CapacityTests
from vpp_desk.markets.shanxi_response.words import DIRECTION, DIRECTIONS, JUDGEMENT_FIELD, MARKET_ID, commitments

_MET = msg("Condition met")
_JUDGEMENTS = {True: _MET, False: msg("Condition not met"), None: msg("Not entered")}


def statistics(source: Source, month: str) -> list[Grid]:
    tests = CapacityTests(source)
    return [_admission_grid(source, tests, last_day(month)), _tests_grid(tests)]


def _admission_grid(source: Source, tests: CapacityTests, day: date) -> Grid:
    combination = Combinations(source, MARKET_ID).on(day)
    rows: list[tuple[Words, Words, Words]] = []
    for direction in DIRECTIONS:
        fault = capacity_bar(tests, day, direction)
        if not fault and combination.accounts:
            fault = retest_reason(tests, day, direction, commitments(combination, direction).total_mw)
        test = tests.on(day, direction)
        entered = f"{plain(test.mw)} MW, {plain(test.hours)} h" if test else ""
        rows.append((msg("Tested capacity, {direction}", direction=DIRECTION.shown(direction)), entered, fault or _MET))
    for condition in operator_conditions(source, day):
        rows.append((condition.name, condition.entered, _JUDGEMENTS[condition.met]))
    fields = (Field(msg("Condition of entry")), Field(msg("As entered")), JUDGEMENT_FIELD)
    return Grid(msg("Entry checks"), fields, rows)


def _tests_grid(tests: CapacityTests) -> Grid:
    rows = []
    for test in tests.history:
        earlier = tests.on(test.tested_on - timedelta(1), test.direction)
        change_pct = (test.mw / earlier.mw - 1) * 100 if earlier and earlier.mw else None
        limit_mw = tests.limit_mw(test.tested_on, test.direction)
        rows.append((test.tested_on, DIRECTION.shown(test.direction), test.mw, test.hours, change_pct, limit_mw))
    fields = (
        Field(TESTS.by_id["tested_on"].label),
        Field(TESTS.by_id["direction"].label),
        Field(TESTS.by_id["tested_mw"].label, 3, trim=True),
        Field(TESTS.by_id["tested_hours"].label, 3, trim=True),
        Field(msg("Change on the test before (%)"), 1),
        Field(msg("Limit on bids (MW)"), 3, trim=True),
    )
    return Grid(msg("History of the tested capacity"), fields, rows)
