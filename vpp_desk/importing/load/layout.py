"""Whether a sheet holds load, where its header is, and which columns say whose load it is and when."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from vpp_desk.core.cells import is_no_value, number_in, tidy
from vpp_desk.core.i18n import msg
from vpp_desk.importing.cells.stamps import Stamp, any_stamp, parse_label
from vpp_desk.importing.choices import ENDS, STARTS, Choices
from vpp_desk.importing.load import names
from vpp_desk.importing.problems import ask
from vpp_desk.importing.structure.axes import Axis, axes_of
from vpp_desk.importing.structure.headers import SEARCHED_ROWS, Header, filled, is_multiplier_row

Head = Sequence[Sequence[str]]
_FEWEST_ACROSS = 4
_SAMPLED_ROWS = 40


@dataclass
class Layout:
    head: Head
    header: Header
    axes: list[Axis]  # empty where time runs down the rows
    roles: dict[str, int] = field(default_factory=dict)
    labels: str = ""  # where the time column's name says which end of the interval it is

    def sample(self, at: int) -> list[str]:
        rows = self.head[self.header.end : self.header.end + _SAMPLED_ROWS]
        return [text for row in rows if at < len(row) and not is_no_value(text := tidy(row[at]))]

    def mostly(self, at: int, test: Callable[[str], object]) -> bool:
        sample = self.sample(at)
        return 2 * sum(bool(test(text)) for text in sample) >= max(len(sample), 1)

    @property
    def free(self) -> list[int]:
        taken = {*self.roles.values(), *(at for axis in self.axes for at in axis.positions)}
        return [at for at in range(self.header.width) if at not in taken]

    @cached_property
    def figures(self) -> list[int]:
        """The columns that may hold the load, where time runs down."""
        return [
            at
            for at in self.free
            if self.header.parts[at]
            and (not self.sample(at) or any(number_in(text) is not None for text in self.sample(at)))
        ]


def find_layout(head: Head, choices: Choices) -> Layout | None:
    layout = _across(head) or _down(head, choices)
    if layout:
        _assign(layout, choices)
    return layout if layout and (layout.axes or ("time" in layout.roles and layout.figures)) else None


def _across(head: Head) -> Layout | None:
    for last, row in enumerate(head[:SEARCHED_ROWS]):
        if len(row) < _FEWEST_ACROSS or sum(bool(parse_label(cell)) for cell in row) < _FEWEST_ACROSS:
            continue
        if not any(len(axis.positions) >= _FEWEST_ACROSS for axis in axes_of(Header([row], []))):
            continue
        header = Header.ending_at(head, last).with_units(head)
        layouts = [
            Layout(head, tried, [axis for axis in axes_of(tried) if len(set(axis.clocks)) >= _FEWEST_ACROSS])
            for tried in (_with_names_below(header, head), header, Header([row], head[:last]).with_units(head))
        ]
        # Words above the times, such as 峰 and 谷, must not cut a whole day into groups.
        whole = [each for each in layouts if any(axis.labelling for axis in each.axes)]
        if found := whole or [each for each in layouts if each.axes]:
            return found[0]
    return None


def _with_names_below(header: Header, head: Head) -> Header:
    """With a second row of times under numbered points, or of quantities under each time."""
    below = head[header.end] if header.end < len(head) else []
    texts = [text for cell in below if (text := tidy(cell))]
    naming = sum(names.is_kind(text) or bool((stamp := any_stamp(text)) and stamp.clock) for text in texts)
    return Header([*header.rows, below], header.above) if naming * 2 > max(len(texts), 2 * _FEWEST_ACROSS) else header


def _has_clock(text: str) -> bool:
    return bool((stamp := any_stamp(text, serials="." in text and len(text) > 7)) and stamp.clock)


def _is_time(text: str) -> bool:
    return ":" in text and _has_clock(text)


def _down(head: Head, choices: Choices) -> Layout | None:
    rows = head[:SEARCHED_ROWS]
    for last, row in enumerate(rows):  # by the time column's name
        for at, cell in enumerate(row):
            is_named = names.tier("time", cell) is not None or names.tier("day", cell) is not None
            if (is_named or (cell.strip() and cell.strip() == choices.mapping.get("time"))) and not cell.endswith(
                (":", "：")
            ):
                header = _with_lower_rows(head, last, at)
                layout = Layout(head, header, [])
                below = next((each for each in head[header.end :] if any(each)), [])
                timed = (names.tier("time", cell) is not None or not is_named) and layout.mostly(at, parse_label)
                if len(filled(row)) > 1 and not _names_time(below) and (timed or layout.mostly(at, _has_clock)):
                    return layout
    for first, row in enumerate(rows[:-2]):  # by where the times begin
        for at, cell in enumerate(row[:6]):
            if first and _has_clock(cell) and all(at < len(r) and any_stamp(r[at]) for r in rows[first : first + 3]):
                last = next((r for r in reversed(range(first)) if any(rows[r])), 0)
                if at < len(rows[last]) and any_stamp(rows[last][at]) and last:  # midnight, shown as a bare date
                    last -= 1
                if at >= len(rows[last]) or not any(map(str.isdigit, rows[last][at])):
                    return Layout(head, Header.ending_at(head, last), [])
                return None
    return None


def _names_time(row: Sequence[str]) -> bool:
    return any(names.tier("time", cell) is not None for cell in row)


def _with_lower_rows(head: Head, last: int, at: int) -> Header:
    """A header goes on below the time column's name while that column is blank or repeats it."""
    header = Header.ending_at(head, last)
    for row in head[last + 1 : last + 4]:
        if is_multiplier_row(row):
            header = Header([*header.rows, row], header.above)
            continue
        own = tidy(row[at]) if at < len(row) else ""
        decimals = any(number_in(text) is not None and len(text) < 8 for text in filled(row))
        is_header = own in ("", tidy(head[last][at])) or names.tier("account", own) is not None
        if not is_header or not filled(row) or decimals or any(map(_has_clock, row)):
            break
        header = Header([*header.rows, row], header.above)
    return header.with_units(head)


def _assign(layout: Layout, choices: Choices) -> None:
    header = layout.header
    roles = layout.roles
    for role, name in choices.mapping.items():
        if name and role in names.ROLES:
            if (at := header.find(name)) is None:
                ask("mapping", msg("There is no column “{name}”", name=name))
            roles[role] = at

    def take(role: str, candidates: Sequence[int]) -> None:
        if candidates and role not in choices.mapping:
            roles[role] = candidates[0]

    def stamp(text: str) -> Stamp:
        return any_stamp(text, serials=True) or Stamp(None, None)

    def by_name(role: str) -> list[int]:
        return [at for _, at in names.named(role, header, layout.free)]

    # 户号 over a column of times names the row of accounts beside it.
    accounts = [each for each in names.named("account", header, layout.free) if not layout.mostly(each[1], _is_time)]
    take(
        "account",
        [at for tier, at in accounts if tier < names.SITE or not choices.account],
    )
    if not layout.axes:
        timed = [at for at in (*by_name("time"), *layout.free) if layout.mostly(at, _has_clock)]
        timed = [at for at in timed if at in by_name("time") or layout.mostly(at, lambda text: number_in(text) is None)]
        varied = [at for at in timed if len(set(layout.sample(at))) > 1]
        take("time", varied or timed or [at for at in by_name("time") if layout.mostly(at, parse_label)])
        if "time" in roles:
            tiers = dict(names.named("time", header, [roles["time"]]))
            layout.labels = STARTS if names.STARTING in tiers else ENDS if names.ENDING in tiers else ""
    dated = [at for at in by_name("day") if layout.mostly(at, lambda text: stamp(text).day)]
    plain = [at for at in layout.free if layout.mostly(at, lambda text: (s := any_stamp(text)) and s.day)]
    surely = [at for tier, at in names.named("day", header, layout.free) if not tier]
    take("day", dated or surely or (plain if len(plain) == 1 else []))
    take("meter", sorted(by_name("meter"), key=lambda at: not layout.sample(at)))
    take("multiplier", by_name("multiplier"))
    take("unit", [at for at in by_name("unit") if layout.mostly(at, lambda text: names.split_unit(text)[1])])
    take("kind", by_name("kind") or [at for at in layout.free if layout.mostly(at, names.is_kind)])
