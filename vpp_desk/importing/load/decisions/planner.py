"""Takes the decisions about a sheet of load in their order."""

from vpp_desk.core.findings import Finding, Refused
from vpp_desk.core.i18n import msg
from vpp_desk.importing.cells.text import key
from vpp_desk.importing.load.decisions.multiplier import decide_multiplier
from vpp_desk.importing.load.decisions.plan import Plan
from vpp_desk.importing.load.decisions.series import decide_series
from vpp_desk.importing.load.decisions.stand_ins import decide_account, decide_day, decide_meter
from vpp_desk.importing.load.decisions.unit import decide_unit
from vpp_desk.importing.load.layouts.layout import Layout
from vpp_desk.importing.load.layouts.names import COUNTED, NOT_COUNTED
from vpp_desk.importing.problems import Problems, some
from vpp_desk.importing.structure.context import Context

# Each of these is tried even if an earlier one asks, so that the user gets all of their questions at once.
_ASKED_TOGETHER = (decide_unit, decide_multiplier, decide_account, decide_day)


def make_plan(layout: Layout, context: Context) -> Plan:
    """Raises `Refused` with the questions that the file leaves open."""
    plan = Plan(layout)
    context.seen.mapping = layout.roles
    context.seen.layout = msg("A row for each account and day") if layout.axes else msg("A row for each point")
    decide_series(plan, context)
    decide_meter(plan)
    questions: list[Finding] = []
    for decide in _ASKED_TOGETHER:
        try:
            decide(plan, context)
        except Refused as refusal:
            questions += refusal.findings
    if questions:
        raise Refused(*questions)
    plan.qualifiers = _qualifier_columns(layout)
    _note_unused_columns(plan, context.problems)
    return plan


def _qualifier_columns(layout: Layout) -> list[int]:
    """The columns that hold only words such as 主表 and 副表, which say whether a row counts."""
    candidates = [*layout.free, *layout.positions_of("meter")]
    return [at for at in candidates if (sample := layout.sample(at)) and all(map(_is_qualifier, sample))]


def _is_qualifier(text: str) -> bool:
    return bool(COUNTED.fullmatch(key(text)) or NOT_COUNTED.fullmatch(key(text)))


def _note_unused_columns(plan: Plan, problems: Problems) -> None:
    used = {*plan.positions, *plan.qualifiers, *plan.roles.values()}
    if unused := [label for at, label in enumerate(plan.header.labels) if at not in used]:
        problems.note("ignored", msg("Columns not used: {names}", names=some(unused)))
