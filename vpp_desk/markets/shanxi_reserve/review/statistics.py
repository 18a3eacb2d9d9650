"""A month's cancelled periods and spot tests, and what its awards leave for the spot market."""

from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import msg
from vpp_desk.core.source import Source
from vpp_desk.markets.common.formatting import slots_text
from vpp_desk.markets.common.words import DAY_FIELD, PERIOD_FIELD
from vpp_desk.markets.shanxi_reserve.pay import Monitoring
from vpp_desk.markets.shanxi_reserve.words import JUDGEMENT_FIELD, LEFT_FOR_SPOT_FIELD, WON_FIELD


def statistics(source: Source, month: str) -> list[Grid]:
    monitoring = Monitoring(source, month)
    return [_cancelled_periods(monitoring), _spot_tests(monitoring), _left_for_spot(monitoring)]


def _cancelled_periods(monitoring: Monitoring) -> Grid:
    title = msg(
        "Cancelled periods: {count} of the {most} that void the month",
        count=len(monitoring.cancelled),
        most=monitoring.voiding_count,
    )
    rows = [(award.day, award.period.name, award.reasons) for award in monitoring.cancelled]
    return Grid(title, (DAY_FIELD, PERIOD_FIELD, JUDGEMENT_FIELD), rows)


def _spot_tests(monitoring: Monitoring) -> Grid:
    rows = []
    for day in sorted(monitoring.dispatch):
        for test in monitoring.dispatch[day].tests:
            judgement = msg("Test failed") if test.failed else msg("Test passed")
            rows.append((day, slots_text(test.slots), len(test.short_slots), judgement))
    fields = (DAY_FIELD, PERIOD_FIELD, Field(msg("Slots that fell short"), 0), JUDGEMENT_FIELD)
    return Grid(msg("Spot tests"), fields, rows)


def _left_for_spot(monitoring: Monitoring) -> Grid:
    """Reserve that is won is held back from the spot market (Art. 39)."""
    rows = [
        (award.day, award.period.name, award.upper_mw, award.won_mw, max(award.upper_mw - award.won_mw, 0))
        for award in monitoring.awards
    ]
    fields = (DAY_FIELD, PERIOD_FIELD, Field(msg("Upper limit (MW)"), 3), WON_FIELD, LEFT_FOR_SPOT_FIELD)
    return Grid(msg("Limit left for the spot market"), fields, rows)
