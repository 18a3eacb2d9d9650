"""The day-ahead round: from the curtailment notice to the stations' planned increases (§2.2.2)."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import groupby

from vpp_desk.core.clock import hours_of, hours_text, month_of, slot_time
from vpp_desk.core.columns import ACCOUNT, DAY, TIME, Column, Kind, Row, kilowatts
from vpp_desk.core.findings import Finding, Refused, error, warning
from vpp_desk.core.grids import Grid, grid_of
from vpp_desk.core.i18n import Words, msg, tr
from vpp_desk.core.money import exact_sum, fen, plain, rounded
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Records
from vpp_desk.markets.common.eligibility import cautions, for_accounts
from vpp_desk.markets.common.formatting import clock_text, in_yuan, quantity, slots_text
from vpp_desk.markets.common.notices import member_notices
from vpp_desk.markets.common.words import MEMBER
from vpp_desk.markets.interface.bidding import BidRound, BidSheet, Entry, Notice, Wording
from vpp_desk.markets.shanxi_ev import results as outcome
from vpp_desk.markets.shanxi_ev.calculators import MATCHING
from vpp_desk.markets.shanxi_ev.entry import operator_shortfalls
from vpp_desk.markets.shanxi_ev.stations import Offerer, Offerers
from vpp_desk.markets.shanxi_ev.tables import LISTINGS, NOTICES, SPOT, Periods
from vpp_desk.markets.shanxi_ev.tasks import filing_deadline
from vpp_desk.markets.shanxi_ev.terms import DAY_AHEAD_ROUND, MARKET_ID

_CONFIRMED = Column("confirmed", "场站已确认", "Confirmed", Kind.FLAG)
_MOST = kilowatts("most_kw", "最大响应能力", "Maximum response")
_DEMAND = NOTICES.by_id["curtailed_kw"]
_CURVES = (
    kilowatts("baseline_kw", "基准曲线", "Baseline", low=None),
    kilowatts("offered_kw", "可响应电力", "Increase offered"),
    kilowatts("total_kw", "响应后负荷", "Load with the increase", low=None),
)


def _kw_id(slot: int) -> str:
    return f"kw_{slot}"


class CurveSheet(BidSheet):
    repairs = True

    def __init__(self, source: Source, day: date, demand_kw: Mapping[int, Decimal]) -> None:
        self.source = source
        self.day = day
        self.demand_kw = demand_kw
        self.slots = sorted(demand_kw)
        self.title = msg("Curtailment {day} {times}", day=day, times=slots_text(self.slots))
        self.month = month_of(day)
        self.closes = self.deadline = filing_deadline(source, day)
        self.offerers = Offerers(source, day, self.slots)
        self.listed = source.rows(LISTINGS, day, day)
        self.left_out = self.offerers.left_out
        self.shortfalls = operator_shortfalls(source, day)
        columns = [kilowatts(_kw_id(slot), slot_time(slot), slot_time(slot)) for slot in self.slots]
        steps = {column.id: Decimal(1) for column in columns}
        self.entry = Entry(
            (ACCOUNT, MEMBER, _MOST, _CONFIRMED, *columns),
            self._allocated(),
            frozenset((*steps, _CONFIRMED.id)),
            (ACCOUNT.id,),
            steps=steps,
        )

    def _allocated(self) -> list[Row]:
        """The demand, shared by maximum response in whole kW, for each station to confirm or change."""
        stations = list(self.offerers.by_account.values())
        rows: list[Row] = [
            {"account": a.account, "member": a.member, "most_kw": a.max_kw, "confirmed": False}
            for a in (each.account for each in stations)
        ]
        for slot in self.slots:
            most_kw = sum(each.most_kw[slot] for each in stations)
            for row, each in zip(rows, stations, strict=True):
                share_kw = each.most_kw[slot] * min(self.demand_kw[slot], most_kw) // (most_kw or 1)
                row[_kw_id(slot)] = _legal_kw(each, slot, share_kw)
        return rows

    def offers(self, bids: Sequence[Row]) -> dict[int, dict[str, Decimal]]:
        """kW above 0, by slot and account."""
        names = {slot: _kw_id(slot) for slot in self.slots}
        return {slot: {row["account"]: row[name] for row in bids if row.get(name)} for slot, name in names.items()}

    def _offered_kw(self, bids: Sequence[Row]) -> dict[int, Decimal]:
        return {slot: sum(own.values(), Decimal(0)) for slot, own in self.offers(bids).items()}

    def _offering(self, bids: Sequence[Row]) -> list[Row]:
        return [row for row in bids if any(row.get(name) for name in self.entry.steps)]

    def check(self, bids: Sequence[Row]) -> list[Finding]:
        findings = [fault for position, row in enumerate(bids, 1) for fault in self._faults(position, row)]
        if not (offering := self._offering(bids)):
            findings.append(error("empty-bid", msg("No station offers any increase")))
        if unconfirmed := [row["account"] for row in offering if not row.get("confirmed")]:
            findings.append(for_accounts("unconfirmed", msg("The station has not confirmed its curve"), unconfirmed))
        if over := [slot for slot, kw in self._offered_kw(bids).items() if kw > self.demand_kw[slot]]:
            cause = msg("{times}: the offer is above the demand, and will be scaled down", times=slots_text(over))
            findings.append(warning("above-demand", cause))
        if not self.listed:
            cause = msg("No listing prices are recorded for {month}, so the result must be typed", month=self.month)
            findings.append(warning("no-listing", cause))
        findings += [warning("below-entry", cause) for cause in self.shortfalls]
        return [*findings, *cautions(self.offerers.findings, (row["account"] for row in offering))]

    def _faults(self, position: int, row: Row) -> Iterator[Finding]:
        station = self.offerers.by_account[row["account"]]
        for slot, name in zip(self.slots, self.entry.steps, strict=True):
            if (kw := row.get(name)) and kw != _legal_kw(station, slot, kw):
                least = plain(station.account.least_kw)
                most = plain(station.most_kw[slot])
                cause = msg("It can offer from {least} to {most} kW", least=least, most=most)
                if not station.most_kw[slot]:
                    cause = msg("It is available only {hours}", hours=station.account.available_hours)
                yield error("capacity", cause, position, name)

    def repaired(self, bids: Sequence[Row]) -> Sequence[Row]:
        stations = self.offerers.by_account
        return [
            row
            | {_kw_id(s): _legal_kw(stations[row["account"]], s, row.get(_kw_id(s)) or Decimal(0)) for s in self.slots}
            for row in bids
        ]

    def about(self, row: Row) -> Words:
        baseline_kw = self.offerers.by_account[row["account"]].baseline_kw.values()
        low = quantity(min(baseline_kw), "kW", 1)
        high = quantity(max(baseline_kw), "kW", 1)
        return msg("Cells are increases over its baseline, which runs from {low} to {high}", low=low, high=high)

    def summary(self, bids: Sequence[Row]) -> Sequence[tuple[Words, Words]]:
        offered_kw = self._offered_kw(bids)
        offering = self._offering(bids)
        figures: list[tuple[Words, Words]] = [
            (msg("Stations confirmed"), f"{sum(bool(row.get('confirmed')) for row in offering)} / {len(offering)}"),
            (msg("Energy to be absorbed"), quantity(exact_sum(self.demand_kw.values()) / 4, "kWh", 0)),
            (msg("Energy offered"), quantity(exact_sum(offered_kw.values()) / 4, "kWh", 0)),
        ]
        if self.listed and (dividend_yuan := self._dividend_yuan(bids)) is not None:
            figures.append((msg("Dividend if delivered in full"), in_yuan(fen(dividend_yuan))))
        return figures

    def _dividend_yuan(self, bids: Sequence[Row]) -> Fraction | None:
        offered_kw = self._offered_kw(bids)
        earned = Fraction(0)
        trades = outcome.expected_trades(self.listed, self.demand_kw, offered_kw)
        shares = {slot: kw / offered_kw[slot] for slot, kw in outcome.traded_kw(trades).items()}
        for row in self._offering(bids):
            if (margin := self.offerers.by_account[row["account"]].margin) is None:
                return None
            earned += margin * Fraction(sum((row.get(_kw_id(slot)) or 0) * share for slot, share in shares.items()))
        return (earned - exact_sum(row["traded_kw"] * row["price"] for row in trades)) / 4000

    def export(self, bids: Sequence[Row]) -> Sequence[Grid]:
        def curves(stations: Sequence[Offerer], slot: int, kw: Decimal) -> Row:
            baseline_kw = rounded(exact_sum(each.baseline_kw[slot] for each in stations), 4)
            figures = {"baseline_kw": baseline_kw, "offered_kw": kw, "total_kw": baseline_kw + kw}
            return {"day": self.day, "time": slot, "curtailed_kw": self.demand_kw[slot], **figures}

        held = self.offerers.by_account
        offers = self.offers(bids)
        pool = [curves([held[a] for a in own], slot, sum(own.values(), Decimal(0))) for slot, own in offers.items()]
        each = [
            {**row, **curves([held[row["account"]]], slot, own[row["account"]])}
            for row in bids
            for slot, own in offers.items()
            if row["account"] in own
        ]
        return [
            grid_of(msg("Curves for dispatch"), (DAY, TIME, _DEMAND, *_CURVES), pool),
            grid_of(msg("Curves by station"), (DAY, ACCOUNT, MEMBER, TIME, *_CURVES, _CONFIRMED), each),
        ]

    def simulation(self, bids: Sequence[Row]) -> tuple[str, Row, Sequence[Row]]:
        """The quarter hour with the largest offer."""
        offered_kw = self._offered_kw(bids)
        slot = max(offered_kw, key=offered_kw.__getitem__)
        rows = [{"bidder": account, "ours": True, "offered_kw": kw} for account, kw in self.offers(bids)[slot].items()]
        return MATCHING.id, {"curtailed_kw": self.demand_kw[slot], "month": self.month if self.listed else None}, rows

    def on_submit(self, bids: Sequence[Row]) -> Sequence[Records]:
        rows = [
            {"day": self.day, "time": slot, "curtailed_kw": self.demand_kw[slot], "filed_kw": kw}
            for slot, kw in self._offered_kw(bids).items()
        ]
        return [Records.of(NOTICES, rows)]

    def result_entry(self, bids: Sequence[Row]) -> Entry:
        return outcome.entry(self.listed, self.demand_kw, self._offered_kw(bids))

    def awards(self, bids: Sequence[Row], results: Sequence[Row]) -> Sequence[Records]:
        return outcome.records(self.source, self.day, self.offers(bids), results)

    def bid_notices(self, bids: Sequence[Row]) -> Sequence[Notice]:
        opening = tr("Renewable power is to spare on {day}. We propose that you charge more as follows.", day=self.day)
        closing = tr("Please confirm or change this before {time}.", time=clock_text(self.closes))
        return member_notices(self.source, _lines(self.offers(bids)), opening, closing)

    def result_notices(self, bids: Sequence[Row], results: Sequence[Row]) -> Sequence[Notice]:
        opening = tr("The trade for {day} is made. Please charge above your baseline as follows.", day=self.day)
        closing = tr(
            "A quarter hour in which all stations together reach less than {mark}% of the plan earns nothing.",
            mark=self.source.rules(MARKET_ID).text("valid_pct", self.day),
        )
        return member_notices(self.source, _lines(outcome.plans(self.offers(bids), results)), opening, closing)


def _legal_kw(station: Offerer, slot: int, kw: Decimal) -> Decimal:
    kw = min(kw, station.most_kw[slot])
    return kw if kw >= station.account.least_kw else Decimal(0)


def _lines(increases: Mapping[int, Mapping[str, Decimal]]) -> dict[str, list[str]]:
    """By account, with a line for each stretch at one power."""
    curves: dict[str, list[tuple[int, str]]] = defaultdict(list)
    for slot, own in increases.items():
        for account in filter(own.get, own):
            curves[account].append((slot, quantity(own[account], "kW", 1)))
    lines = {}
    for account, curve in curves.items():
        runs = groupby(curve, key=lambda point: point[1])
        stretches = [f"  {slots_text(slot for slot, _ in run)}  +{kw}" for kw, run in runs]
        lines[account] = [tr("Account {account}:", account=account), *stretches]
    return lines


class DayAheadRound(BidRound):
    id = DAY_AHEAD_ROUND
    notifies_early = True
    wording = Wording(
        export=msg("Export the file for dispatch"),
        before_submitting=msg(
            "Send the stations their notices, and mark those that confirm. Submitted curves cannot be changed."
        ),
        submitted=msg("The curves are kept here. Export them and file them with dispatch: this program does not."),
        result_wanted=msg("These trades are our own matching. Correct them to what dispatch published."),
    )
    title = msg("Answer a curtailment notice")
    description = msg("Share tomorrow's curtailment among the stations, and file the curves that they confirm.")
    demand_columns = (
        replace(DAY, chinese="运行日", english="Day of response"),
        Column("hours", "弃限电时段", "Hours of curtailment", Kind.HOURS, True, note=msg("Like 12:00-14:00")),
        replace(
            _DEMAND,
            required=False,
            note=msg("The same in every quarter hour; blank to use the curve recorded in Curtailment notices"),
        ),
    )

    def default_demand(self, source: Source, now: datetime) -> Row:
        return self.demand_on(source, now, now.date() + timedelta(1))

    def demand_on(self, source: Source, now: datetime, day: date) -> Row:
        recorded = hours_text(row["time"] // 4 for row in source.rows(NOTICES, day, day) if row["curtailed_kw"])
        return {"day": day, "hours": recorded or "12:00-14:00", "curtailed_kw": None}

    def on_withdraw(self, present: Source, demand: Row, lodged: Sequence[Row]) -> Sequence[Records]:
        """The notice stays, with nothing filed in the hours that no other filing covers."""
        day = demand["day"]
        covered = {hour for each in lodged if each["day"] == day for hour in hours_of(each["hours"])}
        hours = set(hours_of(demand["hours"])) - covered
        rows = [{**row, "filed_kw": None} for row in present.rows(NOTICES, day, day) if row["time"] // 4 in hours]
        return [Records.of(NOTICES, rows)]

    def open(self, source: Source, demand: Row) -> CurveSheet:
        day = demand["day"]
        flat_kw = demand.get("curtailed_kw")
        if day in Periods(source, SPOT):
            raise Refused(error("spot-day", msg("Days in the spot market are not traded here"), column="day"))
        recorded = {row["time"]: row["curtailed_kw"] for row in source.rows(NOTICES, day, day)}
        slots = [4 * hour + quarter for hour in hours_of(demand["hours"]) for quarter in range(4)]
        demand_kw = {slot: kw for slot in slots if (kw := recorded.get(slot) if flat_kw is None else flat_kw)}
        if not demand_kw:
            cause = msg("Give a demand above 0, or first record the notice for these hours")
            raise Refused(error("no-demand", cause, column=_DEMAND.id))
        return CurveSheet(source, day, demand_kw)
