"""The day-ahead and intraday rounds, which differ only in their times and their baselines."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta

from vpp_desk.core.columns import DAY, Row
from vpp_desk.core.findings import Refused
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Records
from vpp_desk.markets.interface.bidding import BidRound
from vpp_desk.markets.mengxi.sheet import InvitationSheet
from vpp_desk.markets.mengxi.tables import ANSWERED, DEMAND, INVITATIONS, INVITED_AT, PERIOD, REGION, invited_late
from vpp_desk.markets.mengxi.terms import DAY_AHEAD, INTRADAY, MARKET_ID


class InvitationRound(BidRound):
    def __init__(self, stage: str, title: Words, description: Words) -> None:
        self.id = f"{MARKET_ID}.{stage}"
        self.stage = stage
        self.title = title
        self.description = description
        columns = (replace(DAY, chinese="运行日", english="Day of response"), PERIOD, DEMAND, REGION)
        self.demand_columns = columns if stage == DAY_AHEAD else (*columns, INVITED_AT)

    def default_demand(self, source: Source, now: datetime) -> Row:
        return self.demand_on(source, now, now.date() + timedelta(self.stage == DAY_AHEAD))

    def demand_on(self, source: Source, now: datetime, day: date) -> Row:
        """That day's invitation if it is recorded, one still open first; otherwise the hours of the latest."""
        recorded = source.rows(INVITATIONS, last=day, stage=self.stage)
        own = sorted((row for row in recorded if row["day"] == day), key=lambda row: row["answer"] is not None)
        usual = {"day": day, "demand_hours": recorded[-1]["demand_hours"] if recorded else "18:00-21:00"}
        return {column.id: (own[0] if own else usual).get(column.id) for column in self.demand_columns}

    def open(self, source: Source, demand: Row) -> InvitationSheet:
        if fault := invited_late(demand):
            raise Refused(fault)
        return InvitationSheet(source, self.stage, demand)

    def on_withdraw(self, present: Source, demand: Row, lodged: Sequence[Row]) -> Sequence[Records]:
        """The invitation stays, open again: past its deadline it counts towards a bar (Art. 26)."""
        day = demand["day"]
        hours = demand["demand_hours"]
        if any((each["day"], each["demand_hours"]) == (day, hours) for each in lodged):
            return ()
        answered = present.rows(INVITATIONS, day, day, stage=self.stage, demand_hours=hours, answer=ANSWERED)
        return [Records.of(INVITATIONS, [{**row, "answer": None} for row in answered])]


ROUNDS = (
    InvitationRound(
        DAY_AHEAD,
        msg("Answer a day-ahead invitation"),
        msg("For tomorrow: each account's capacity, and the shortest and longest time that it can hold it."),
    ),
    InvitationRound(
        INTRADAY,
        msg("Answer an intraday invitation"),
        msg("For today's peak, soon after the invitation. Accounts that hold an award for those hours are left out."),
    ),
)
