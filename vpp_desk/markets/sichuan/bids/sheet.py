"""What the day-ahead and the reserve sheets share: a row per account, with a capacity per hour and one price."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from vpp_desk.core.clock import hours_of, hours_text
from vpp_desk.core.columns import ACCOUNT, HOUR, Column, Kind, Row, kilowatts, number, price, unit_label
from vpp_desk.core.findings import Finding, Refused, error
from vpp_desk.core.grids import Grid, grid_of
from vpp_desk.core.i18n import Words, msg, tr
from vpp_desk.core.money import Exact, grouped, plain
from vpp_desk.core.source import Source
from vpp_desk.markets.common.eligibility import cautions
from vpp_desk.markets.common.words import MEMBER
from vpp_desk.markets.interface.bidding import BidSheet, Entry
from vpp_desk.markets.sichuan.bids.limits import Bidder, kw_id, regions_of, steps_below
from vpp_desk.markets.sichuan.calculators.clearing import bid_price
from vpp_desk.markets.sichuan.words import MARKET_ID

HOURS = Column("hours", "需求时段", "Hours of the demand", Kind.HOURS, True, note=msg("Like 10:00-12:00 14:00-22:00"))
REGIONS = Column(
    "regions", "需求地区", "Regions", note=msg("Blank for the whole province; separate several with spaces")
)
DEMAND = kilowatts("demand_kw", "需求容量", "Demand", note=msg("As published; the clearing simulator starts from it"))
REGION = Column("region", "地区", "Region")
LEAST = number("least_kw", "下限", "Least", "kW", 0)
MOST = number("most_kw", "上限", "Most", "kW", 0, note=msg("In the hour that allows the most"))
RECORD = number(
    "record_pct",
    "历史完成率",
    "Delivered before",
    "%",
    0,
    note=msg("Counted response against awards, over the last three months with events"),
)
BID_KW = kilowatts("bid_kw", "申报容量", "Bid")


def demand_columns(price_unit: str) -> tuple[Column, ...]:
    """What both rounds ask after the day or month."""
    note = msg("For the expected pay only; it starts at the last clearing price")
    expected = price("expected_price", "预计出清价格", "Expected clearing price", price_unit, note=note)
    return HOURS, REGIONS, DEMAND, expected


def hour_columns(hours: Sequence[int]) -> list[Column]:
    return [
        kilowatts(kw_id(h), f"{h}-{h + 1}时", f"{h}-{h + 1}h", synonyms=(HOUR.shown(h), f"{h}-{h + 1}时申报"))
        for h in hours
    ]


def kw_text(kw: Exact) -> str:
    return grouped(kw, 2).rstrip("0").rstrip(".")


def refuse_demand(source: Source, demand: Row, cap: Fraction, price: str = "expected_price") -> None:
    known = {account.region for account in source.accounts.values() if account.region}
    findings = [
        error(
            "unknown-region",
            msg(
                "No account is in “{region}”. The regions in use are: {known}",
                region=region,
                known=" ".join(sorted(known)) or "—",
            ),
            column="regions",
        )
        for region in regions_of(demand.get("regions"))
        if region not in known
    ]
    if (demand.get(price) or 0) > cap:
        findings.append(error("price-cap", above_cap(demand[price], cap), column=price))
    if findings:
        raise Refused(*findings)


def above_cap(price: Exact, cap: Exact) -> Words:
    return msg("{price} is above the market's cap of {cap}", price=plain(price), cap=plain(cap))


class HourlySheet(BidSheet):
    repairs = True
    unadvised = frozenset({"price"})
    price_unit: str
    cap_parameter: str
    bidders: Sequence[Bidder]  # one for each row of the entry

    def __init__(self, source: Source, demand: Row, day: date) -> None:
        """`day` is the one whose rule parameters apply."""
        self.source = source
        self.demand = demand
        self.day = day
        self.hours = hours_of(demand["hours"])
        self.regions = regions_of(demand.get("regions"))
        self.rules = source.rules(MARKET_ID)
        self.step = self.rules.whole("bid_step_kw", day)
        self.cap = self.rules.number(self.cap_parameter, day)
        self.price_column = bid_price(self.price_unit, required=False)
        self.kw_columns = hour_columns(self.hours)
        refuse_demand(source, demand, self.cap)

    @cached_property
    def by_account(self) -> dict[str, Bidder]:
        return {bidder.account.account: bidder for bidder in self.bidders}

    @property
    def where(self) -> str:
        return " ".join((hours_text(self.hours), *self.regions))

    def grid(self, beside: Sequence[Column], rows: Sequence[Row]) -> Entry:
        typed = (*self.kw_columns, self.price_column)
        steps = {column.id: Decimal(self.step) for column in self.kw_columns}
        editable = frozenset(column.id for column in typed)
        return Entry((ACCOUNT, MEMBER, *typed, *beside), rows, editable, ("account",), steps=steps)

    def capacities(self, row: Row) -> dict[int, Decimal]:
        """The hours in which a row bids. A blank is no bid."""
        return {
            hour: kw for hour, column in zip(self.hours, self.kw_columns, strict=True) if (kw := row.get(column.id))
        }

    def by_hour(self, bids: Sequence[Row]) -> list[Row]:
        """A row for each account and hour that is bid."""
        return [
            {
                "account": account.account,
                "member": account.member,
                "region": account.region,
                "hour": hour,
                "bid_kw": kw,
                "price": row["price"],
            }
            for row in bids
            for account in (self.by_account[row["account"]].account,)
            for hour, kw in self.capacities(row).items()
        ]

    def check(self, bids: Sequence[Row]) -> list[Finding]:
        findings: list[Finding] = []
        bidding: dict[str, Sequence[Finding]] = {}
        for position, row in enumerate(bids, 1):
            bidder = self.by_account.get(row["account"])
            capacities = self.capacities(row)
            if bidder is None or row["account"] in bidding:
                findings.append(
                    error("not-a-bidder", msg("This account may not bid here, or is listed twice"), position, "account")
                )
                continue
            if capacities:
                bidding[row["account"]] = bidder.cautions
                for hour, kw in capacities.items():
                    if cause := self._capacity_fault(bidder, hour, kw) or self.share_fault(bidder, hour, capacities):
                        findings.append(error("capacity", cause, position, kw_id(hour)))
                if cause := self._price_fault(row.get("price")):
                    findings.append(error("price", cause, position, "price"))
            findings.extend(self.row_warnings(bidder, position, capacities, row.get("price")))
        if not bidding:
            findings.append(error("empty-bid", msg("No account bids any capacity")))
        return [*findings, *cautions(bidding, bidding)]

    def _capacity_fault(self, bidder: Bidder, hour: int, kw: Decimal) -> Words | None:
        account = bidder.account
        if 0 < bidder.least_kw <= kw <= bidder.most_kw[hour] and not kw % self.step:
            return None
        if not account.is_available(hour):
            return msg("It is available only {hours}", hours=account.available_hours)
        if kw < account.least_kw:
            return msg(
                "{kw} kW is below its minimum response of {limit} kW", kw=kw_text(kw), limit=kw_text(account.least_kw)
            )
        if account.max_kw is not None and kw > account.max_kw:
            return msg(
                "{kw} kW is above its maximum response of {limit} kW", kw=kw_text(kw), limit=kw_text(account.max_kw)
            )
        return msg("Bid in steps of {step} kW", step=self.step) if kw % self.step else None

    def _price_fault(self, price: Decimal | None) -> Words | None:
        if price is None or price < 0:
            return msg("Give this account's price, from 0 to {cap}", cap=plain(self.cap))
        return above_cap(price, self.cap) if price > self.cap else None

    @abstractmethod
    def share_fault(self, bidder: Bidder, hour: int, capacities: dict[int, Decimal]) -> Words | None:
        """Why a public account may not bid so much in this hour."""

    def row_warnings(
        self, bidder: Bidder, position: int, capacities: dict[int, Decimal], price: Decimal | None
    ) -> Iterator[Finding]:
        yield from ()

    def repaired(self, bids: Sequence[Row]) -> Sequence[Row]:
        """A missing price is left for the user: there is no nearest one."""
        rows = []
        for row in bids:
            legal = self.lowered(self.by_account[row["account"]], self.capacities(row))
            price = row.get("price") and min(row["price"], Decimal(plain(self.cap)))
            rows.append(row | {kw_id(hour): Decimal(kw) for hour, kw in legal.items()} | {"price": price})
        return rows

    def lowered(self, bidder: Bidder, capacities: Mapping[int, Exact]) -> dict[int, int]:
        within = {hour: min(steps_below(kw, self.step), bidder.most_kw[hour]) for hour, kw in capacities.items()}
        return {hour: kw if kw >= bidder.least_kw else 0 for hour, kw in within.items()}

    def size_figures(self, bids: Sequence[Row]) -> list[tuple[Words, Words]]:
        totals = sorted(sum(row.get(column.id) or 0 for row in bids) for column in self.kw_columns)
        span = " ~ ".join(dict.fromkeys(map(kw_text, (totals[0], totals[-1]))))
        return [
            (msg("Accounts bidding"), f"{sum(bool(self.capacities(row)) for row in bids):,} / {len(bids):,}"),
            (msg("Capacity per hour"), f"{span} kW"),
        ]

    def export_sheets(
        self, bids: Sequence[Row], when: Column, value: object, more: Sequence[Column] = ()
    ) -> list[Grid]:
        long_columns = (when, ACCOUNT, MEMBER, REGION, HOUR, BID_KW, self.price_column)
        wide_columns = (when, ACCOUNT, MEMBER, *self.kw_columns, self.price_column, *more)
        return [
            grid_of(msg("Bids by hour"), long_columns, ({**row, when.id: value} for row in self.by_hour(bids))),
            grid_of(
                msg("Bids by account"), wide_columns, ({**row, when.id: value} for row in bids if self.capacities(row))
            ),
        ]

    def bid_lines(self, bids: Sequence[Row]) -> dict[str, list[str]]:
        lines: dict[str, list[str]] = {}
        for row in bids:
            if capacities := self.capacities(row):
                heading = tr(
                    "Account {account}, bid at {price} {unit}:",
                    account=row["account"],
                    price=plain(row["price"]),
                    unit=self.unit_text,
                )
                lines[row["account"]] = [
                    heading,
                    *(f"  {HOUR.shown(h)}  {kw_text(kw)} kW" for h, kw in capacities.items()),
                ]
        return lines

    @property
    def unit_text(self) -> str:
        return unit_label(self.price_unit)
