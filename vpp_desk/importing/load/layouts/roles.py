"""Which columns give the account, time, day, meter, multiplier, unit and kind of quantity of each row."""

from vpp_desk.core.cells import number_in
from vpp_desk.core.i18n import msg
from vpp_desk.importing.cells.labels import parse_label
from vpp_desk.importing.cells.stamps import has_day
from vpp_desk.importing.cells.units import unit_in
from vpp_desk.importing.choices import ENDS, STARTS, Choices
from vpp_desk.importing.load.layouts.layout import Layout, holds_day, holds_time
from vpp_desk.importing.load.layouts.names import ENDING_TIER, ROLES, SITE_TIER, STARTING_TIER, columns_named
from vpp_desk.importing.load.layouts.quantities import is_kind
from vpp_desk.importing.problems import ask


def assign_roles(layout: Layout, choices: Choices) -> None:
    """Fills in `layout.roles`. The user's mapping comes first, and then each role takes its best free column."""
    _assign_mapped(layout, choices)

    def take(role: str, candidates: list[int]) -> None:
        if candidates and role not in choices.mapping:
            layout.roles[role] = candidates[0]

    take("account", _account_columns(layout, choices))
    if not layout.axes:
        take("time", _time_columns(layout))
        layout.labels = _labelling_by_name(layout)
    take("day", _day_columns(layout))
    take("meter", _meter_columns(layout))
    take("multiplier", list(_named("multiplier", layout)))
    take("unit", _unit_columns(layout))
    take("kind", _kind_columns(layout))


def _assign_mapped(layout: Layout, choices: Choices) -> None:
    for role, name in choices.mapping.items():
        if name and role in ROLES:
            at = layout.header.find(name)
            if at is None:
                ask("mapping", msg("There is no column “{name}”", name=name))
            layout.roles[role] = at


def _named(role: str, layout: Layout) -> dict[int, int]:
    """The tier of each free column that is named for the role, by its position. The surest comes first."""
    return columns_named(role, layout.header, layout.free)


def _account_columns(layout: Layout, choices: Choices) -> list[int]:
    """A column of sites' names will do, unless the user has said which account the sheet is for."""
    named = [at for at, tier in _named("account", layout).items() if tier < SITE_TIER or not choices.account]
    # 户号 over a column of times names the row of accounts beside it.
    return [at for at in named if not layout.mostly(at, lambda text: ":" in text and holds_time(text))]


def _time_columns(layout: Layout) -> list[int]:
    """Times that vary are best, then any times, and then numbered points under the name of a time."""
    named = list(_named("time", layout))
    # Without a name to vouch for it, a column of numbers is not taken for Excel's numbers for times.
    worded = [at for at in layout.free if layout.mostly(at, lambda text: number_in(text) is None)]
    timed = [at for at in (*named, *worded) if layout.mostly(at, holds_time)]
    varied = [at for at in timed if len(set(layout.sample(at))) > 1]
    return varied or timed or [at for at in named if layout.mostly(at, parse_label)]


def _labelling_by_name(layout: Layout) -> str:
    """STARTS or ENDS if the time column is named like 开始时间 or 结束时间."""
    tiers = columns_named("time", layout.header, layout.positions_of("time")).values()
    if STARTING_TIER in tiers:
        return STARTS
    return ENDS if ENDING_TIER in tiers else ""


def _day_columns(layout: Layout) -> list[int]:
    """Dates under the name of a day are best, then a sure name alone, and then the only column of dates."""
    named = _named("day", layout)
    if dated := [at for at in named if layout.mostly(at, holds_day)]:
        return dated
    if surely_named := [at for at, tier in named.items() if tier == 0]:
        return surely_named
    unnamed = [at for at in layout.free if layout.mostly(at, has_day)]
    return unnamed if len(unnamed) == 1 else []


def _meter_columns(layout: Layout) -> list[int]:
    """An empty column comes last."""
    return sorted(_named("meter", layout), key=lambda at: not layout.sample(at))


def _unit_columns(layout: Layout) -> list[int]:
    """单位 is also an organisation, so the cells must hold units."""
    return [at for at in _named("unit", layout) if layout.mostly(at, unit_in)]


def _kind_columns(layout: Layout) -> list[int]:
    return list(_named("kind", layout)) or [at for at in layout.free if layout.mostly(at, is_kind)]
