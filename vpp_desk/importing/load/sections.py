"""A sheet of load in which the title comes again further down, for another account or day."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from vpp_desk.importing.choices import Choices
from vpp_desk.importing.containers.sheets import HeldSheet, Sheet, Wanted
from vpp_desk.importing.structure.headers import Facts, Header, filled, key

_FACTS = ("account", "day", "unit", "multiplier", "meter")
_Form = tuple[str, tuple[str, ...]]


class Section(HeldSheet):
    """A part of a sheet, under a copy of the titles and header."""


def _opening(text: str) -> str:
    return key(re.split("[:0-9]", text)[0])


def _form(row: Sequence[str]) -> _Form:
    """What a title keeps when it is repeated: its first words, and which facts it states."""
    facts = Facts.of([row])
    return _opening("".join(filled(row)[:1])), tuple(name for name in _FACTS if getattr(facts, name))


def sections(sheet: Sheet, header: Header, choices: Choices) -> list[Section]:
    """Each part under the titles that hold for it; none unless it is clear what those are."""
    forms = {form: at for at, row in enumerate(header.above) if (form := _form(row))[1]}
    starts = dict(_titles(sheet, header, forms)) if forms else {}
    if not starts:
        return []
    titles = list(header.above)
    restated = set[str]()
    parts: list[Section] = []
    numbers: list[int] = []
    known = [filled(row) for row in (*header.above, *header.rows)]
    for number, cells in _rows(sheet, header):
        if title := starts.get(number):
            if not parts:
                return []
            titles[forms[title]] = cells
            restated.update(title[1])
        elif filled(cells) not in known:
            if len(filled(cells)) < 2 and restated:  # more of the title, which may name another quantity
                titles.append(cells)
                continue
            if restated or not parts:
                if restated & {"account", "meter"} and header.facts.multiplier and "multiplier" not in restated:
                    return []  # one meter's multiplier is not another's
                top = [list(row) for row in (*titles, *header.rows)]
                numbers = [min(at + 1, header.end) for at in range(len(top))]
                parts.append(part := Section(sheet.file, sheet.name, top, numbers))
                part.ragged = sheet.ragged
                restated = set()
                titles = titles[: len(header.above)]
            parts[-1].rows.append(cells)
            numbers.append(number)
    stated = [Facts.of(part.rows[: len(header.above)]) for part in parts]
    overridden = any(
        (choices.account and one.account != other.account) or (choices.day and one.day != other.day)
        for one, other in pairwise(stated)
    )
    # A title with nothing under it may be a footnote, and then so may the others.
    return [] if restated or overridden else parts


def _titles(sheet: Sheet, header: Header, forms: dict[_Form, int]) -> Iterator[tuple[int, _Form]]:
    openings = {opening for opening, _ in forms}
    columns = {next(at for at, cell in enumerate(header.above[row]) if filled([cell])) for row in forms.values()}
    for block in sheet.blocks(Wanted(header.end, header.width, [at for at in columns if at < header.width])):
        for column in block.text.values():
            fits = [_opening("".join(filled([text]))) in openings for text in column.texts]
            for index, code in enumerate(column.codes.tolist() if any(fits) else ()):
                if fits[code] and _is_wordy(cells := block.cells(index)) and (form := _form(cells)) in forms:
                    yield int(block.rows[index]), form


def _is_wordy(cells: Sequence[str]) -> bool:
    """A row of data may state a day too, but it has several cells and opens with no word."""
    texts = filled(cells)
    return len(texts) == 1 or bool(texts and _opening(texts[0]))


def _rows(sheet: Sheet, header: Header) -> Iterator[tuple[int, list[str]]]:
    for block in sheet.blocks(Wanted(header.end, header.width, [0])):
        for index, number in enumerate(block.rows.tolist()):
            if filled(cells := block.cells(index)[: block.misfits.get(index)]):
                yield number, cells
