"""The findings of one sheet, each with its place."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NoReturn

from vpp_desk.core.findings import Finding, Refused, Severity, error
from vpp_desk.core.i18n import Words, msg
from vpp_desk.importing import limits


def ask(choice: str, question: Words) -> NoReturn:
    """Stops at something that the file does not say. `choice` is the field of `Choices` that answers it."""
    raise Refused(error(f"ask-{choice}", question))


def some(items: Iterable[object], most: int = 8) -> str:
    """The first few items for a message, with their count if there are more."""
    listed = [str(item) for item in items]
    return ", ".join(listed[:most]) + (f" … ({len(listed)})" if len(listed) > most else "")


def misfit(cells: int, width: int) -> Words:
    return msg("This row has {count} cells, but the header has {expected}", count=cells, expected=width)


def not_a_table() -> Refused:
    return Refused(error("not-a-table", msg("This is neither a workbook nor a text table, or it is damaged")))


class Problems:
    def __init__(self, file: str = "", sheet: str = "") -> None:
        self.file = file
        self.sheet = sheet
        self.failed = False
        self._listed: list[Finding] = []
        self._unlisted = 0

    def add(self, finding: Finding) -> None:
        first_error = finding.severity is Severity.ERROR and not self.failed
        self.failed |= first_error
        if len(self._listed) >= limits.PROBLEMS and not first_error:
            self._unlisted += 1
        else:
            self._listed.append(finding if finding.file else replace(finding, file=self.file, sheet=self.sheet))

    def extend(self, findings: Sequence[Finding]) -> None:
        for finding in findings:
            self.add(finding)

    def error(self, code: str, message: Words, row: int | None = None, column: str = "", value: str = "") -> None:
        self.add(Finding(code, Severity.ERROR, message, row=row and int(row), column=column, value=value))

    def warn(self, code: str, message: Words, row: int | None = None, column: str = "", value: str = "") -> None:
        self.add(Finding(code, Severity.WARNING, message, row=row and int(row), column=column, value=value))

    def file_wins(self, stated: object, given: object) -> None:
        """Warns that the user's answer was not used, because the file gives its own."""
        self.warn(
            "file-says",
            msg("The file itself says {stated}, which was used instead of {given}", stated=stated, given=given),
        )

    def conflict(self, what: str, row: int, other_row: int, elsewhere: str = "") -> None:
        """One key has two values. `elsewhere` names the sheet of `other_row`, if that is another one."""
        cause = msg(
            "{what} has other values in {file}row {row}; keep one of them",
            what=what,
            file=elsewhere and f"{elsewhere} ",
            row=other_row,
        )
        self.error("conflict", cause, row, value=what)

    @property
    def full(self) -> bool:
        """Whether the import has failed, and looking for further problems would only take time."""
        return self.failed and self._unlisted > 0

    def note(self, code: str, message: Words) -> None:
        self.add(Finding(code, Severity.NOTE, message))

    @property
    def findings(self) -> list[Finding]:
        listed = sorted(self._listed, key=lambda finding: finding.row or 0)
        if not self._unlisted:
            return listed
        more = msg("There are more problems than the {count} listed", count=len(listed))
        return [*listed, Finding("more", Severity.WARNING, more, self.file, self.sheet)]
