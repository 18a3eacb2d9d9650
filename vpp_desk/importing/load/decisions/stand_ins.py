"""The account, day and meter of a sheet that has no column for them."""

import re
from collections.abc import Collection
from pathlib import Path

from vpp_desk.core.cells import BadCell, parse, tidy
from vpp_desk.core.columns import ACCOUNT
from vpp_desk.core.findings import Refused, error
from vpp_desk.core.i18n import msg
from vpp_desk.importing.cells.stamps import day_in
from vpp_desk.importing.containers.sheets import Sheet
from vpp_desk.importing.load.decisions.plan import Plan
from vpp_desk.importing.load.layouts.layout import holds_day
from vpp_desk.importing.problems import ask
from vpp_desk.importing.structure.context import Context
from vpp_desk.importing.structure.headers import Header

_SHEET_NAMED_FOR_ACCOUNT = re.compile("[0-9]{10,}")
_SHORTEST_ACCOUNT_IN_A_NAME = 6


def decide_account(plan: Plan, context: Context) -> None:
    """The user's answer comes first, then a title, and then the name of the sheet or file."""
    given = context.choices.account
    if "account" in plan.roles or plan.accounts:
        if given:
            context.problems.file_wins(msg("which account each value belongs to"), given)
        return
    found = given or plan.header.facts.account or _account_in_names(context.sheet, context.choices.known_accounts)
    if not found:
        question = msg("The file has no column “{name}” (account); say which account it is for", name=ACCOUNT.chinese)
        ask("account", question)
    plan.account = checked_account(found, plan.header)
    context.seen.account = plan.account
    if not given:
        note = msg("Account {account} was taken from the title or name", account=found)
        context.problems.note("account-from-title", note)


def _account_in_names(sheet: Sheet, known_accounts: Collection[str]) -> str:
    """A sheet's name that is a long number, or else a known account in the name of the sheet or file."""
    sheet_name = tidy(sheet.name)
    if _SHEET_NAMED_FOR_ACCOUNT.fullmatch(sheet_name):
        return sheet_name
    file_name = tidy(Path(sheet.file).stem)
    for word in re.findall("[A-Za-z0-9]+", f"{sheet_name} {file_name}"):
        if word in known_accounts and len(word) >= _SHORTEST_ACCOUNT_IN_A_NAME:
            return word
    return ""


def checked_account(text: str, header: Header) -> str:
    """An account that comes from outside the rows. A bad one is reported at the header."""
    try:
        return parse(ACCOUNT, text)
    except BadCell as bad:
        raise Refused(error("bad-cell", bad.cause, header.end)) from None


def decide_day(plan: Plan, context: Context) -> None:
    """The user's answer comes first, then a title, and then the name of the sheet or file."""
    if _values_are_dated(plan):
        return
    given = context.choices.day
    plan.day = given or plan.header.facts.day or day_in(context.sheet.name) or day_in(context.sheet.file)
    context.seen.day = plan.day
    if not plan.day:
        ask("day", msg("The file has no column “日期” (day); say which day it is for"))
    if not given:
        context.problems.note("day-from-title", msg("The day {day} was taken from the title or name", day=plan.day))


def _values_are_dated(plan: Plan) -> bool:
    if "day" in plan.roles or plan.days:
        return True
    if plan.axis and all(plan.axis.days):
        return True
    return "time" in plan.roles and plan.layout.mostly(plan.roles["time"], holds_day)


def decide_meter(plan: Plan) -> None:
    """A title may name the one meter of the sheet."""
    if not plan.has_meters and plan.header.facts.meter:
        plan.meters = [plan.header.facts.meter]
