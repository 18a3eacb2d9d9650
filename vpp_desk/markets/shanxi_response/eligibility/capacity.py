"""The least tested capacity that admits the operator (Art. 10), and when it must be tested again (Art. 23)."""

from datetime import date
from fractions import Fraction

from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import plain
from vpp_desk.markets.shanxi_response.tables import CapacityTests


def capacity_bar(tests: CapacityTests, day: date, direction: str) -> Words | None:
    """Why the operator may not bid in this direction, or None if it may."""
    test = tests.on(day, direction)
    if test is None:
        return msg("No capacity test is recorded in this direction; enter one under “Capacity tests” (Art. 10)")
    least_mw = tests.rules.number("least_tested_mw", day)
    if test.mw < least_mw:
        return msg(
            "Tested at {tested} MW; entry needs {least} MW (Art. 10)", tested=plain(test.mw), least=plain(least_mw)
        )
    least_hours = tests.rules.number("least_hours", day)
    if test.hours < least_hours:
        return msg(
            "Tested for {tested} h; entry needs {least} h (Art. 10)", tested=plain(test.hours), least=plain(least_hours)
        )
    return None


def retest_reason(tests: CapacityTests, day: date, direction: str, committed_mw: Fraction) -> Words | None:
    """Why a new test is due, or None if it is not. The committed capacity is taken to be the actual one."""
    test = tests.on(day, direction)
    if test is None:
        return None
    lowest_mw = test.mw * (1 - tests.rules.number("retest_fall_pct", day) / 100)
    highest_mw = test.mw * (1 + tests.rules.number("retest_growth_pct", day) / 100)
    if lowest_mw <= committed_mw <= highest_mw:
        return None
    return msg(
        "The combination commits {committed} MW against {tested} MW tested on {day}: test it again (Art. 23)",
        committed=plain(committed_mw, 3),
        tested=plain(test.mw),
        day=test.tested_on,
    )
