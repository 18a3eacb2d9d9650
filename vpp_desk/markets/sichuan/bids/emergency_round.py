"""Emergency calls and their confirmations (§5, §8.3). Nobody bids, but the steps are those of a round."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.clock import first_day, hours_of, hours_text, month_of
from vpp_desk.core.columns import ACCOUNT, DAY, HOUR, Choice, Column, Kind, Row, number, price
from vpp_desk.core.findings import Finding, error, warning
from vpp_desk.core.grids import Grid, grid_of
from vpp_desk.core.i18n import Words, msg, tr
from vpp_desk.core.money import fen, show_fen
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Records
from vpp_desk.markets.common.formatting import in_yuan
from vpp_desk.markets.common.notices import member_notices
from vpp_desk.markets.common.words import MEMBER
from vpp_desk.markets.interface.bidding import BidRound, BidSheet, Entry, Notice, Wording
from vpp_desk.markets.sichuan.bids.limits import in_other_markets, kw_id
from vpp_desk.markets.sichuan.bids.sheet import HOURS, hour_columns, kw_text, refuse_demand
from vpp_desk.markets.sichuan.tables import EMERGENCY, EVENTS, RESERVE
from vpp_desk.markets.sichuan.words import MARKET_ID, PRICE_UNIT

_CALLED, _PRICE, _CONFIRMED = (EMERGENCY.by_id[name] for name in ("called_kw", "clearing_price", "confirmed_kw"))
_BESIDE = (
    number("reserve_kw", "备用", "Reserve", "kW", 0),
    number("max_kw", "最大响应能力", "Maximum response", "kW", 0),
)
_LISTED = (ACCOUNT, MEMBER, HOUR, _CALLED, _PRICE)
_UNCONFIRMED = Column(
    "unconfirmed",
    "其余未填的行",
    "Rows still blank",
    Kind.CHOICE,
    True,
    choices=(Choice("called", "按调用容量确认", "Confirmed as called"), Choice("none", "确认为 0", "Confirmed as 0")),
)


class EmergencySheet(BidSheet):
    """It starts from the calls that are recorded already, or else from the reserve, whose holders are called first."""

    deadline = None
    withdrawal_undoes = True
    result_shortcut = (_UNCONFIRMED,)

    def __init__(self, source: Source, demand: Row) -> None:
        self.source = source
        self.day = demand["day"]
        self.hours = hours_of(demand["hours"])
        self.title = msg("Emergency response {day} {hours}", day=self.day, hours=hours_text(self.hours))
        self.month = month_of(self.day)
        self._given_price = demand.get("clearing_price")
        rules = source.rules(MARKET_ID)
        refuse_demand(source, demand, rules.number("price_cap", self.day), "clearing_price")
        self._share = rules.number("emergency_price_pct", self.day) / 100
        self._prices = {(e["hour"], e["region"]): e["clearing_price"] for e in source.rows(EVENTS, self.day, self.day)}
        self._recorded = {(r["account"], r["hour"]): r for r in source.rows(EMERGENCY, self.day, self.day)}
        first = first_day(self.month)
        held = {(r["account"], r["hour"]): r["reserve_kw"] for r in source.rows(RESERVE, first, first)}
        called = {key: row["called_kw"] for key, row in self._recorded.items() if key[1] in self.hours} or held
        elsewhere = in_other_markets(source)
        rows = [
            {
                "account": number_,
                "member": account.member,
                **{kw_id(hour): called.get((number_, hour)) or None for hour in self.hours},
                "reserve_kw": max(held.get((number_, hour), 0) for hour in self.hours) or None,
                "max_kw": account.max_kw,
            }
            for number_, account in source.accounts.items()
            if number_ not in elsewhere and not (account.closed_on and account.closed_on <= self.day)
        ]
        rows.sort(key=lambda row: row["reserve_kw"] is None)
        typed = hour_columns(self.hours)
        steps = {column.id: Decimal(1) for column in typed}
        self.entry = Entry((ACCOUNT, MEMBER, *typed, *_BESIDE), rows, frozenset(steps), ("account",), steps=steps)

    def _price(self, account: str, hour: int) -> Decimal | None:
        region = self.source.accounts[account].region
        cleared = self._prices.get((hour, region), self._prices.get((hour, "")))
        return self._given_price if cleared is None else cleared

    def _calls(self, bids: Sequence[Row]) -> list[Row]:
        return [
            {
                "day": self.day,
                "hour": hour,
                "account": row["account"],
                "member": row["member"],
                "called_kw": kw,
                "clearing_price": self._price(row["account"], hour),
            }
            for row in bids
            for hour in self.hours
            if (kw := row.get(kw_id(hour)))
        ]

    def _fee_fen(self, call: Row, kw: Decimal) -> int:
        return fen(Fraction(kw) * Fraction(call["clearing_price"]) * self._share)

    def check(self, bids: Sequence[Row]) -> list[Finding]:
        """A call is the grid's decision, so only a missing price stops it."""
        findings = []
        called = False
        for position, row in enumerate(bids, 1):
            for hour in self.hours:
                kw = row.get(kw_id(hour))
                called = called or bool(kw)
                if not kw:
                    if (row["account"], hour) in self._recorded:
                        cause = msg("A call is recorded already, and stays until it is withdrawn or deleted")
                        findings.append(warning("call-stays", cause, position, kw_id(hour)))
                elif self._price(row["account"], hour) is None:
                    cause = msg("No day-ahead price is recorded for this hour. Give one in the first step.")
                    findings.append(error("no-price", cause, position, kw_id(hour)))
                elif row["max_kw"] and kw > row["max_kw"]:
                    cause = msg(
                        "{kw} kW is above its maximum response of {limit} kW",
                        kw=kw_text(kw),
                        limit=kw_text(row["max_kw"]),
                    )
                    findings.append(warning("above-maximum", cause, position, kw_id(hour)))
        return findings if called else [error("empty-bid", msg("No account is called"))]

    def summary(self, bids: Sequence[Row]) -> Sequence[tuple[Words, Words]]:
        calls = self._calls(bids)
        return [
            (msg("Accounts called"), f"{len({call['account'] for call in calls}):,}"),
            (msg("Energy called for"), f"{kw_text(sum(call['called_kw'] for call in calls))} kWh"),
            (msg("Pay if confirmed in full"), in_yuan(sum(self._fee_fen(call, call["called_kw"]) for call in calls))),
        ]

    def export(self, bids: Sequence[Row]) -> Sequence[Grid]:
        return [grid_of(msg("Calls by hour"), (DAY, *_LISTED), self._calls(bids))]

    def on_submit(self, bids: Sequence[Row]) -> Sequence[Records]:
        return [_records(self._calls(bids))]

    def result_entry(self, bids: Sequence[Row]) -> Entry:
        rows = [
            call | {_CONFIRMED.id: self._recorded.get((call["account"], call["hour"]), {}).get(_CONFIRMED.id)}
            for call in self._calls(bids)
        ]
        return Entry((*_LISTED, _CONFIRMED), rows, frozenset({_CONFIRMED.id}), ("account", "hour"))

    def fill_results(self, bids: Sequence[Row], results: Sequence[Row], shortcut: Row) -> Sequence[Row]:
        as_called = shortcut[_UNCONFIRMED.id] == "called"
        return [
            row | {_CONFIRMED.id: row["called_kw"] if as_called else Decimal(0)} if row[_CONFIRMED.id] is None else row
            for row in results
        ]

    def awards(self, bids: Sequence[Row], results: Sequence[Row]) -> Sequence[Records]:
        """Confirmations are signed one by one, so a blank stays a call that is still waiting for its own."""
        waiting = [
            {n: v for n, v in row.items() if n != _CONFIRMED.id} for row in results if row[_CONFIRMED.id] is None
        ]
        return [_records(waiting), _records([row for row in results if row[_CONFIRMED.id] is not None])]

    def bid_notices(self, bids: Sequence[Row]) -> Sequence[Notice]:
        lines = _by_account([(call, f"{kw_text(call['called_kw'])} kW") for call in self._calls(bids)])
        opening = tr(
            "The grid has called an emergency response on {day}. Please cut your load as follows.", day=self.day
        )
        return member_notices(
            self.source, lines, opening, tr("It is paid on the confirmation that you sign afterwards.")
        )

    def result_notices(self, bids: Sequence[Row], results: Sequence[Row]) -> Sequence[Notice]:
        lines = _by_account(
            [
                (row, tr("{kw} kW confirmed, {fee} yuan", kw=kw_text(kw), fee=show_fen(self._fee_fen(row, kw))))
                for row in results
                if (kw := row[_CONFIRMED.id]) is not None
            ]
        )
        return member_notices(
            self.source, lines, tr("Your emergency response on {day} is confirmed.", day=self.day), ""
        )


def _records(calls: Sequence[Row]) -> Records:
    return Records.of(EMERGENCY, [{n: v for n, v in call.items() if n in EMERGENCY.by_id} for call in calls])


def _by_account(texts: Sequence[tuple[Row, str]]) -> dict[str, list[str]]:
    lines: dict[str, list[str]] = {}
    for call, text in texts:
        own = lines.setdefault(call["account"], [tr("Account {account}:", account=call["account"])])
        own.append(f"  {HOUR.shown(call['hour'])}  {text}")
    return lines


class EmergencyRound(BidRound):
    id = "sichuan.emergency"
    title = msg("Record an emergency response")
    description = msg("Whom the grid has called, for how much, and later the signed confirmations.")
    demand_columns = (
        replace(DAY, chinese="响应日", english="Day of response"),
        replace(HOURS, chinese="调用时段", english="Hours of the call"),
        price(
            "clearing_price",
            "日前出清价格",
            "Day-ahead clearing price",
            PRICE_UNIT,
            note=msg("Only for hours that have no day-ahead price recorded"),
        ),
    )
    wording = Wording(
        (
            Choice("demand", "调用时段", "Hours"),
            Choice("accounts", "户号", "Accounts"),
            Choice("bids", "调用容量", "Calls"),
            Choice("review", "核对", "Review"),
            Choice("export", "导出与通知", "Export"),
            Choice("result", "确认单", "Confirmations"),
            Choice("winners", "确认通知", "Notices"),
        ),
        start=msg("Record a call"),
        submit=msg("Record the calls"),
        export=msg("Export the calls"),
        before_submitting=msg("A day with a call is left out of the account's later baselines."),
        submitted=msg("The calls are recorded. Nothing is paid until their confirmations are entered."),
        result_wanted=msg("Enter the capacity on each signed confirmation. Leave the others blank, and come back."),
        work_out=msg("Fill in the blanks"),
        recorded=msg("The confirmations are recorded, and are in the month's ledger."),
    )

    def default_demand(self, source: Source, now: datetime) -> Row:
        return self.demand_on(source, now, now.date())

    def demand_on(self, source: Source, now: datetime, day: date) -> Row:
        hours = source.read(EMERGENCY, day, day)["hour"] or source.read(EVENTS, day, day)["hour"]
        return {"day": day, "hours": hours_text(hours) or None, "clearing_price": None}

    def open(self, source: Source, demand: Row) -> BidSheet:
        return EmergencySheet(source, demand)
