"""The multiplier (倍率) of a sheet's load: from a row of the header, a column or a title, or else from the user."""

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NoReturn

from vpp_desk.core.cells import number_in, tidy
from vpp_desk.core.i18n import msg
from vpp_desk.importing import limits
from vpp_desk.importing.cells.text import cell_at
from vpp_desk.importing.cells.units import READING
from vpp_desk.importing.choices import Choices
from vpp_desk.importing.load.decisions.plan import Plan
from vpp_desk.importing.load.layouts.quantities import ALREADY_MULTIPLIED, Rank, quantity
from vpp_desk.importing.problems import Problems, ask, some
from vpp_desk.importing.structure.context import Context
from vpp_desk.importing.structure.headers import is_multiplier_row

_MENTION = re.compile("倍率|变比|(?<![a-z])[cp]t(?![a-z])")


def decide_multiplier(plan: Plan, context: Context) -> None:
    """A column of multipliers that does not apply is taken out of the layout."""
    descriptions = " ".join([plan.titles(context.sheet), *context.seen.series, plan.first_label])
    says_multiplied = bool(ALREADY_MULTIPLIED.search(descriptions))
    row = next(filter(is_multiplier_row, plan.header.rows), None)
    if row and not says_multiplied and not _user_overrules(context.choices):
        _take_from_header_row(row, plan, context)
    if not plan.multipliers:
        _take_for_whole_sheet(plan, context, says_multiplied)


def _user_overrules(choices: Choices) -> bool:
    return bool(choices.multiplier) and choices.overrule


def _ask_multiplier() -> NoReturn:
    ask("multiplier", msg("The file mentions a multiplier or transformer ratio; say which multiplier applies, or 1"))


def _note_multiplied(shown: object, problems: Problems) -> None:
    problems.note("multiplied", msg("The values were multiplied by {multiplier}", multiplier=shown))


def _take_from_header_row(row: Sequence[str], plan: Plan, context: Context) -> None:
    """Takes a multiplier for each value column. If the row lacks one, or there is a column too, the user must say."""
    given = context.choices.multiplier
    texts = [tidy(cell_at(row, at)) for at in plan.positions]
    numbers = [number for text in texts if (number := multiplier_in(text))]
    if len(numbers) < len(texts) or "multiplier" in plan.roles:
        if not given:
            _ask_multiplier()
        return
    shown = some(dict.fromkeys(numbers))
    _note_multiplied(shown, context.problems)
    if given and set(numbers) != {given}:
        context.problems.file_wins(shown, given)
    plan.multipliers = [Fraction(number) for number in numbers]
    context.seen.multiplier = some(dict.fromkeys(texts))


def multiplier_in(text: str) -> Decimal | None:
    """The number in a tidied cell, if it can be a multiplier."""
    number = number_in(text)
    return number if number is not None and 0 < number <= limits.MULTIPLIER else None


def _take_for_whole_sheet(plan: Plan, context: Context, says_multiplied: bool) -> None:
    """A column comes first, then a title, and then the user's answer."""
    choices = context.choices
    user_mapped = (
        "multiplier" in choices.mapping
    )  # to a column or to none, which settles what the file's words leave open
    multiplied_already = says_multiplied and not user_mapped
    belongs_to_readings = not user_mapped and _has_unused_readings(plan)
    in_title = plan.header.facts.multiplier
    if multiplied_already or belongs_to_readings or _user_overrules(choices):
        plan.roles.pop("multiplier", None)
        in_title = None

    if "multiplier" in plan.roles:
        label = plan.header.labels[plan.roles["multiplier"]]
        _announce(f"“{label}”", context)
        context.seen.multiplier = label
        return
    plan.multiplier = in_title or choices.multiplier
    if plan.multiplier:
        _announce(plan.multiplier, context)
    elif not multiplied_already:
        _check_that_none_is_needed(plan, context.problems, user_mapped)
    context.seen.multiplier = f"{plan.multiplier or 1:f}"


def _has_unused_readings(plan: Plan) -> bool:
    """Beside readings, a multiplier is theirs: the energy in the same row may well include it."""
    return plan.scale.measure != READING and any(quantity(label).rank is Rank.READING for label in plan.header.labels)


def _announce(used: Decimal | str, context: Context) -> None:
    _note_multiplied(used, context.problems)
    given = context.choices.multiplier
    if given and given != used:
        context.problems.file_wins(used, given)


def _check_that_none_is_needed(plan: Plan, problems: Problems, user_mapped: bool) -> None:
    words = " ".join([plan.header.titles, *plan.header.labels]).lower()
    if not user_mapped and _MENTION.search(words):
        _ask_multiplier()
    if plan.scale.measure == READING:
        problems.warn("no-multiplier", msg("No multiplier is stated, so the readings were used as they are"))
