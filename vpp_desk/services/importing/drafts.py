"""Reading a draft's sheets again as the user corrects what was understood. Each function returns a new draft."""

from dataclasses import replace

from vpp_desk.core.i18n import msg
from vpp_desk.core.progress import Progress, silent
from vpp_desk.importing.choices import Choices
from vpp_desk.importing.pipeline import read_sheet
from vpp_desk.importing.structure.headers import Header
from vpp_desk.services.importing.files import Draft


def with_choices(draft: Draft, index: int, choices: Choices, alike: bool, progress: Progress = silent) -> Draft:
    """Reads one sheet again under these choices.

    With `alike`, sheets with the same headers follow it, but keep their own account, day and multiplier.
    """
    corrected = draft.results[index]
    signature = Header.likely(corrected.sheet.head).signature
    others_follow = alike and choices.remembered() != corrected.choices.remembered()
    results = list(draft.results)
    for position, result in enumerate(draft.results):
        if position == index:
            results[position] = read_sheet(result.sheet, draft.tables, choices, progress)
        elif others_follow and not result.skipped and Header.likely(result.sheet.head).signature == signature:
            own = result.choices
            followed = replace(choices, account=own.account, day=own.day, multiplier=own.multiplier)
            results[position] = read_sheet(result.sheet, draft.tables, followed, progress)
    return replace(draft, results=results)


def with_left_out(draft: Draft, index: int, left_out: bool, progress: Progress = silent) -> Draft:
    """Leaves one sheet out of the import, or takes it in again."""
    results = list(draft.results)
    result = results[index]
    if left_out:
        results[index] = result.passed_over(msg("Passed over, as you chose"))
    else:
        results[index] = read_sheet(result.sheet, draft.tables, result.choices, progress)
    return replace(draft, results=results)


def with_choices_of(draft: Draft, earlier: Draft, progress: Progress = silent) -> Draft:
    """Repeats the choices of an earlier draft, for files that were corrected and opened again."""
    earlier_by_title = {result.sheet.title: result for result in earlier.results}
    for index, result in enumerate(draft.results):
        old = earlier_by_title.get(result.sheet.title)
        if old is None:
            continue
        if old.skipped and not result.skipped:
            draft = with_left_out(draft, index, left_out=True)
        elif not old.skipped and (result.skipped or old.choices != result.choices):
            draft = with_choices(draft, index, old.choices, alike=False, progress=progress)
    return draft
