"""A day's chart of the power that was instructed and delivered."""

from collections.abc import Sequence
from datetime import date

from vpp_desk.core.charts import DayChart, Role, Series
from vpp_desk.core.i18n import msg
from vpp_desk.markets.common.charts import drawn
from vpp_desk.markets.shanxi_reserve.pay import Award, Dispatch, DispatchRecord, Monitoring


def day_chart(monitoring: Monitoring, day: date, account: str | None) -> DayChart:
    """The chart is always the pool's. Its title says so when an account's was asked for."""
    dispatch = monitoring.dispatch.get(day) or Dispatch(monitoring.rules, day, {})
    records = dispatch.records.values()
    awards = monitoring.awards_on(day)
    monitored = _monitored(dispatch, awards)

    delivered_mw = {record.slot: record.actual_mw for record in records}
    instructed_mw = {record.slot: record.instructed_mw for record in records}
    least_mw = {record.slot: record.instructed_mw * (1 - dispatch.limit_of(record)) for record in monitored}
    least_above_zero_mw = {slot: mw for slot, mw in least_mw.items() if mw > 0}
    won_mw = {slot: award.won_mw for award in awards for slot in award.period.slots}
    series = [
        Series(msg("Power delivered"), Role.ACTUAL, drawn(delivered_mw)),
        Series(msg("Power instructed"), Role.TARGET, drawn(instructed_mw)),
        Series(msg("Least that keeps within the limit"), Role.BAND, drawn(least_above_zero_mw)),
        Series(msg("Reserve won"), Role.CEILING, drawn(won_mw)),
    ]
    if account is None:
        title = msg("The combination, {day}", day=day)
    else:
        title = msg("The combination, {day}: dispatch does not measure single accounts", day=day)
    return DayChart(title, "MW", series, event_slots=[record.slot for record in monitored], measures_delivery=True)


def _monitored(dispatch: Dispatch, awards: Sequence[Award]) -> list[DispatchRecord]:
    """The records that Art. 50 judges: those of a spot test, and those of an evening that has an award."""
    evening_slots = {slot for award in awards if award.period.is_evening for slot in award.period.slots}
    return [record for record in dispatch.records.values() if record.tested or record.slot in evening_slots]
