"""Reading a draft's sheets again as the user corrects what was understood. Each gives a new draft."""

from dataclasses import replace

from vpp_desk.core.i18n import msg
from vpp_desk.core.progress import Progress, silent
from vpp_desk.importing.choices import Choices
from vpp_desk.importing.pipeline import read_sheet
from vpp_desk.importing.structure.headers import Header
from vpp_desk.services.importing.files import Draft


def with_choices(draft: Draft, index: int, choices: Choices, alike: bool, progress: Progress = silent) -> Draft:
    """With `alike`, sheets with the same headers follow, but keep their own account, day and multiplier."""
    readings = list(draft.readings)
    signature = Header.likely(draft.readings[index].sheet.head).signature
    shared = choices.remembered() != readings[index].choices.remembered()
    for at, each in enumerate(draft.readings):
        if at == index:
            readings[at] = read_sheet(each.sheet, draft.tables, choices, progress)
        elif alike and shared and not each.skipped and Header.likely(each.sheet.head).signature == signature:
            own = replace(
                choices, account=each.choices.account, day=each.choices.day, multiplier=each.choices.multiplier
            )
            readings[at] = read_sheet(each.sheet, draft.tables, own, progress)
    return replace(draft, readings=readings)


def with_left_out(draft: Draft, index: int, left_out: bool, progress: Progress = silent) -> Draft:
    readings = list(draft.readings)
    reading = draft.readings[index]
    if left_out:
        readings[index] = reading.passed_over(msg("Passed over, as you chose"))
    else:
        readings[index] = read_sheet(reading.sheet, draft.tables, reading.choices, progress)
    return replace(draft, readings=readings)


def with_choices_of(draft: Draft, earlier: Draft, progress: Progress = silent) -> Draft:
    """For files that were corrected and opened again."""
    before = {each.sheet.title: each for each in earlier.readings}
    for index, reading in enumerate(draft.readings):
        if (old := before.get(reading.sheet.title)) is None:
            continue
        if old.skipped and not reading.skipped:
            draft = with_left_out(draft, index, True)
        elif not old.skipped and (reading.skipped or old.choices != reading.choices):
            draft = with_choices(draft, index, old.choices, False, progress)
    return draft
