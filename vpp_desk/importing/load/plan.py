"""Which cells of a load sheet are the load, in what unit, and what stands in for the columns that it lacks."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import NoReturn

from vpp_desk.core.cells import BadCell, parse, tidy, unguarded
from vpp_desk.core.columns import ACCOUNT
from vpp_desk.core.findings import Refused, error
from vpp_desk.core.i18n import msg
from vpp_desk.importing.cells.stamps import any_stamp, date_order, day_in, parse_stamp
from vpp_desk.importing.cells.units import LOAD_UNITS, split_unit, unit_name
from vpp_desk.importing.choices import Choices
from vpp_desk.importing.containers.sheets import Sheet
from vpp_desk.importing.load.layout import Layout
from vpp_desk.importing.load.names import (
    COUNTED,
    METER,
    NOT_COUNTED,
    PRIMARY,
    Quantity,
    Rank,
    column_quantity,
    other_quantity_in,
    quantity,
    tier,
)
from vpp_desk.importing.load.scale import Scale, multiplier_of, multipliers_in, scale_of
from vpp_desk.importing.problems import Problems, ask, some
from vpp_desk.importing.structure.axes import Axis
from vpp_desk.importing.structure.headers import Facts, is_multiplier_row, key
from vpp_desk.importing.structure.understanding import Understanding

_ACCOUNT_IN_HEADER = re.compile(
    r"(?<![\w.])[0-9]\.[0-9]+[Ee]\+[0-9]+|(?<![A-Za-z0-9])[A-Za-z]{0,4}[0-9]{6,}(?![A-Za-z0-9])"
)


@dataclass
class Plan:
    layout: Layout
    positions: list[int] = field(default_factory=list)  # of the values
    axis: Axis | None = None
    accounts: list[str] = field(default_factory=list)  # by value column, where the header names them
    meters: list[str] = field(default_factory=list)  # likewise, or the one that a title names
    days: list[date] = field(default_factory=list)  # likewise
    kinds: dict[str, bool] = field(default_factory=dict)  # whether each kind of row is wanted
    qualifiers: list[int] = field(default_factory=list)  # columns such as 主副表, 方向 and 相别
    scale: Scale = field(default_factory=Scale)
    account: str = ""
    day: date | None = None
    multiplier: Decimal | None = None  # in place of a column
    multipliers: list[Fraction] = field(default_factory=list)  # by value column, where a row of the header has them

    @property
    def has_meters(self) -> bool:
        return bool(self.meters) or "meter" in self.layout.roles


def meters_across(layout: Layout) -> dict[int, str]:
    """The columns whose header is a meter."""
    if layout.axes or "meter" in layout.roles:
        return {}
    for row in layout.header.rows:
        if (time := layout.roles["time"]) < len(row) and tier("meter", row[time]) is not None:
            return {at: unguarded(tidy(row[at])) for at in layout.figures if at < len(row) and tidy(row[at])}
    return {at: part for at in layout.figures for part in layout.header.parts[at] if METER.fullmatch(part.lower())}


def accounts_across(layout: Layout, choices: Choices) -> dict[int, str]:
    """The columns whose header is an account."""
    found = {}
    meters = meters_across(layout)
    for at in layout.figures if "account" not in layout.roles and not layout.axes else ():
        parts = [unguarded(part) for part in layout.header.parts[at]]
        known = [part for part in parts if part in choices.known_accounts]
        parts = [part for part in parts if part != meters.get(at)]
        numbers = [n for part in parts if not any_stamp(part) for n in _ACCOUNT_IN_HEADER.findall(part)]
        numbers = numbers or [part for part in parts if re.fullmatch("[0-9]{3,5}", part)]
        if known or numbers:
            found[at] = (known or numbers)[0]
    return found


def days_across(layout: Layout) -> dict[int, str]:
    dated = ((at, part) for at in layout.figures for part in layout.header.parts[at])
    return {} if layout.axes else {at: part for at, part in dated if (stamp := any_stamp(part)) and stamp.day}


class Planner:
    def __init__(self, sheet: Sheet, layout: Layout, choices: Choices, seen: Understanding, problems: Problems) -> None:
        self.sheet = sheet
        self.layout = layout
        self.header = layout.header
        self.roles = layout.roles
        self.choices = choices
        self.seen = seen
        self.problems = problems
        self.plan = Plan(layout)
        self._titles = f"{layout.header.titles} {tidy(sheet.name).lower()}"

    def work_out(self) -> Plan:
        """Every open question is put at once."""
        self.seen.mapping = self.roles
        self.seen.layout = msg("A row for each account and day") if self.layout.axes else msg("A row for each point")
        self._choose_kinds()
        stated = self._choose_axis() if self.layout.axes else self._choose_columns()
        if not self.plan.has_meters and self.header.facts.meter:
            self.plan.meters = [self.header.facts.meter]
        self._refuse_other_quantities(stated)
        if (
            self.choices.series
            and self.seen.series_offered
            and self.plan.axis
            and not self._named(self.seen.series_offered)
        ):
            self._ask_series(self.seen.series_offered)
        questions = []
        for step in (lambda: self._scale(stated), self._multiplier, self._account, self._day):
            try:
                step()
            except Refused as refusal:
                questions += refusal.findings
        if questions:
            raise Refused(*questions)
        self.plan.qualifiers = self._qualifiers()
        used = {*self.plan.positions, *self.plan.qualifiers, *self.roles.values()}
        if ignored := [label for at, label in enumerate(self.header.labels) if at not in used]:
            self.problems.note("ignored", msg("Columns not used: {names}", names=some(ignored)))
        return self.plan

    def _qualifiers(self) -> list[int]:
        def qualifies(text: str) -> bool:
            return bool(COUNTED.fullmatch(key(text)) or NOT_COUNTED.fullmatch(key(text)))

        columns = [*self.layout.free, *(at for role, at in self.roles.items() if role == "meter")]
        return [at for at in columns if (sample := self.layout.sample(at)) and all(map(qualifies, sample))]

    def _texts(self, role: str) -> list[str]:
        texts = self.sheet.distinct(self.header.end, self.header.width, self.roles[role])
        return [text for text in texts if tidy(text) and tidy(text) not in self.header.parts[self.roles[role]]]

    def _best(self, offered: dict[str, Quantity], alone_will_do: bool) -> str:
        """The one name that is the load."""
        top = max((each.rank for each in offered.values()), default=Rank.OTHER)
        best = [name for name, each in offered.items() if each.rank == top]
        best = [name for name in best if re.search("实际|实测|actual", name.lower())] or best
        if len(best) > 1 or top < (Rank.UNKNOWN if alone_will_do else Rank.READING):
            self._ask_series(offered)
        return best[0]

    def _named(self, offered: Sequence[str]) -> list[str]:
        wanted = {key(name) for name in self.choices.series}
        return [name for name in offered if key(name) in wanted]

    def _choose_kinds(self) -> None:
        if "kind" not in self.roles or not (texts := self._texts("kind")):
            return
        offered = {tidy(text): quantity(text) for text in texts}
        self.seen.series_offered += offered
        self.seen.series = self._named(list(offered))[:1] or [self._best(offered, True)]
        self.plan.kinds = {text: tidy(text) in self.seen.series for text in texts}
        if others := [name for name in offered if name not in self.seen.series]:
            self.problems.note("other-series", msg("Other quantities passed over: {names}", names=some(others)))

    def _ask_series(self, offered: Iterable[str]) -> NoReturn:
        ask("series", msg("Say which of these is the load: {names}", names=some(offered, 20)))

    def _choose_axis(self) -> list[Quantity]:
        axes = {axis.name or "-": axis for axis in self.layout.axes}
        name = next(iter(axes))
        if len(axes) > 1 or quantity(name).rank is Rank.OTHER:
            self.seen.series_offered += axes
            name = (self._named(list(axes)) or [self._best({each: quantity(each) for each in axes}, True)])[0]
            self.seen.series.append(name)
        self.plan.axis = axis = axes[name]
        self.plan.positions = axis.positions
        strays = [at for at in self.layout.free if axis.positions[0] <= at + 1 and at - 1 <= axis.positions[-1]]
        inner = [at for at in strays if axis.positions[0] < at < axis.positions[-1]]
        one_short = len(axis.positions) + 1 == 1440 // (axis.step or 1)
        if not axis.labelling and (bad := inner or (strays[-1:] if one_short else [])):
            label = self.header.labels[bad[0]]
            raise Refused(error("bad-label", msg("“{text}” is not a time of day", text=label), self.header.end))
        if one_short and not self.choices.labels and {clock.minute for clock in axis.clocks}.isdisjoint((0, 1440)):
            cause = msg(
                "The header has {count} points and no midnight; say whether its times are starts or ends",
                count=len(axis.positions),
            )
            ask("labels", cause)
        return [quantity(axis.name)] * len(axis.positions)

    def _choose_columns(self) -> list[Quantity]:
        layout = self.layout
        labels = self.header.labels
        plan = self.plan
        accounts = accounts_across(layout, self.choices)
        days = days_across(layout)
        meters = meters_across(layout)
        offered = {labels[at]: column_quantity(labels[at]) for at in layout.figures}
        self.seen.series_offered += offered
        chosen = [name for name in self.choices.series if key(name) not in map(key, plan.kinds)]
        found = [self.header.find(name) for name in chosen]
        if None in found or (len(found) > 1 and not (accounts or days or meters)):
            self._ask_series(offered)
        if found:
            plan.positions = [at for at in found if at is not None]
        elif across := {**accounts, **days, **meters}:
            top = max(Rank.UNKNOWN, *(offered[labels[at]].rank for at in across))
            plan.positions = [
                at for at in across if offered[labels[at]].rank == top or offered[labels[at]].rank == Rank.UNKNOWN
            ]
            if doubtful := [n for at, n in enumerate(labels) if at not in across and n in offered and offered[n].rank]:
                self.problems.warn(
                    "no-account",
                    msg("No account or day heads these columns, so they are left out: {names}", names=some(doubtful)),
                )
        if not plan.positions:
            plan.positions = [labels.index(self._best(offered, bool(plan.kinds)))]
        if all(at in accounts for at in plan.positions) and not (self.choices.account and len(plan.positions) == 1):
            plan.accounts = [self._checked(accounts[at]) for at in plan.positions]
            self.seen.layout = msg("Times down, accounts across")
        if all(at in meters for at in plan.positions):
            plan.meters = [meters[at] for at in plan.positions]
        if all(at in days for at in plan.positions):
            self.seen.date_order = order = date_order(days.values(), self.choices.date_order)
            stamps = [parse_stamp(days[at], order or "ymd") for at in plan.positions]
            plan.days = [stamp.day for stamp in stamps if stamp and stamp.day]
            if len(plan.days) < len(stamps):
                ask("date_order", msg("The dates in the header are not all written in one order"))
            self.seen.layout = msg("Times down, days across")
        if len(plan.positions) == 1:
            self.seen.series.append(labels[plan.positions[0]])
        return [quantity(labels[at]) for at in plan.positions]

    def _checked(self, account: str) -> str:
        try:
            return parse(ACCOUNT, account)
        except BadCell as bad:
            raise Refused(error("bad-cell", bad.cause, self.header.end)) from None

    def _scale(self, columns: list[Quantity]) -> None:
        kind = quantity(next((text for text, wanted in self.plan.kinds.items() if wanted), ""))
        texts = self._texts("unit") if "unit" in self.roles else []
        labels = self.header.labels
        corners = [split_unit(labels[at])[1] for role, at in self.roles.items() if role in ("account", "day", "time")]
        unit = self.header.facts.unit or Facts.of([[label for label in labels if "单位:" in label]]).unit
        unit = unit or next(filter(None, (*corners, split_unit(self.sheet.name)[1])), None)
        if not self.choices.unit and not (unit or kind.unit or columns[0].unit or texts):
            words = " ".join([self._titles, labels[self.plan.positions[0]], *self.seen.series]).lower()
            words = re.sub(r"单位:?\S*(?:公司|集团|厂|站|中心)", "", words)  # 单位 is also an organisation
            if odd := re.search(r"(?:\(|单位:?)[^\s()]{0,6}(?:[kmg]w|瓦)[^\s()]{0,6}\)?", words):
                ask("unit", msg("“{text}” is not a unit of load", text=odd[0]))
            if (named := Facts.of([[Path(self.sheet.file).stem]]).unit) and named != LOAD_UNITS["kW"]:
                cause = msg("The file's name suggests {unit}, but its contents state no unit", unit=unit_name(named))
                self.problems.warn("unit-in-name", cause)
        self.plan.scale = scale_of(columns, kind, texts, self._titles, unit, self.choices, self.problems)
        self.seen.unit = self.plan.scale.name

    def _multiplier(self) -> None:
        words = " ".join([self._titles, *self.seen.series, self.header.labels[self.plan.positions[0]]])
        row = next(filter(is_multiplier_row, self.header.rows), None)
        if row and not PRIMARY.search(words) and not (self.choices.multiplier and self.choices.overrule):
            self.plan.multipliers = multipliers_in(row, self.plan.positions, self.layout, self.choices, self.problems)
            if self.plan.multipliers:
                self.seen.multiplier = some(dict.fromkeys(tidy(row[at]) for at in self.plan.positions))
                return
        self.plan.multiplier = used = multiplier_of(
            self.layout, self.plan.scale.measure, words, self.choices, self.problems
        )
        at = self.roles.get("multiplier")
        self.seen.multiplier = self.header.labels[at] if at is not None else f"{used or 1:f}"

    def _refuse_other_quantities(self, columns: list[Quantity]) -> None:
        """A sheet of voltages or baselines has the shape of load, and only its title or name tells."""
        unnamed = not self.plan.kinds and all(each.rank is Rank.UNKNOWN for each in columns)
        if unnamed and not self.choices.table and (word := other_quantity_in(self._titles)):
            raise Refused(error("not-load", msg("This is titled “{word}”, so it was not taken for load", word=word)))

    def _account(self) -> None:
        plan = self.plan
        given = self.choices.account
        if "account" in self.roles or plan.accounts:
            if given:
                self.problems.file_wins(msg("which account each value belongs to"), given)
            return
        names = (tidy(self.sheet.name), tidy(Path(self.sheet.file).stem))
        known = [
            word for name in names for word in re.findall("[A-Za-z0-9]+", name) if word in self.choices.known_accounts
        ]
        numbered = names[0] if re.fullmatch("[0-9]{10,}", names[0]) else ""
        found = given or self.header.facts.account or numbered or next((word for word in known if len(word) > 5), "")
        if not found:
            ask(
                "account",
                msg("The file has no column “{name}” (account); say which account it is for", name=ACCOUNT.chinese),
            )
        plan.account = self.seen.account = self._checked(found)
        if not given:
            self.problems.note(
                "account-from-title", msg("Account {account} was taken from the title or name", account=found)
            )

    def _day(self) -> None:
        plan = self.plan
        given = self.choices.day
        timed = "time" in self.roles and self.layout.mostly(
            self.roles["time"], lambda text: (stamp := any_stamp(text, serials=True)) and stamp.day
        )
        if "day" in self.roles or plan.days or timed or (plan.axis and all(plan.axis.days)):
            return
        plan.day = self.seen.day = given or self.header.facts.day or day_in(self.sheet.name) or day_in(self.sheet.file)
        if not plan.day:
            ask("day", msg("The file has no column “日期” (day); say which day it is for"))
        if not given:
            self.problems.note("day-from-title", msg("The day {day} was taken from the title or name", day=plan.day))
