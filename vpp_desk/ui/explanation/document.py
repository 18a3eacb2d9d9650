"""An explanation as rich text. All words are escaped: they may hold a member's name."""

from html import escape

from vpp_desk.core.explanations import Explanation, Step
from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import Words, tr
from vpp_desk.ui.kit import theme

MOST_ROWS = 24
"""The most rows shown of one table. Laying out more would hold up the window, and a link opens them all."""

_TABLE = '<table width="99%" cellspacing="0" cellpadding="4" style="border-collapse: collapse; margin-bottom: 6px">'
_SPACED = "padding-left: 7px; padding-right: 7px"
_RULED = f"border-bottom: 1px solid {theme.BORDER}"


def _text(words: Words) -> str:
    return escape(str(words)).replace("\n", "<br>")


def grids_in(explanation: Explanation) -> list[Grid]:
    return [part for section in explanation.sections for part in section.parts if isinstance(part, Grid)]


def as_html(explanation: Explanation, regulation: str) -> str:
    """Sections are anchored by their position. A link's address is the position of its table in `grids_in`.

    Steps cite `regulation` by article alone, since the dialog names it once.
    """
    pieces = []
    grids = 0
    for position, section in enumerate(explanation.sections):
        style = f"color: {theme.ACCENT_DARK}; font-size: 14px; font-weight: 600; margin: 14px 0 4px 0"
        pieces.append(f'<p style="{style}"><a name="{position}">{_text(section.title)}</a></p>')
        for part in section.parts:
            if isinstance(part, Step):
                pieces.append(_TABLE + _step(part, regulation) + "</table>")
            elif isinstance(part, Grid):
                pieces.append(_grid(part, grids))
                grids += 1
            else:
                pieces.append(f'<p style="margin: 4px">{_text(part)}</p>')
    return "".join(pieces).replace(f"</tr></table>{_TABLE}", "</tr>")  # successive steps are one table


def _step(step: Step, regulation: str) -> str:
    return (
        f'<tr><td width="22%" style="{_RULED}">{_text(step.label)}</td>'
        f'<td width="46%" style="{_RULED}; color: {theme.MUTED}">{_text(step.working)}</td>'
        f'<td width="21%" align="right" style="{_RULED}; font-weight: 600">{_text(step.result)}</td>'
        f'<td width="11%" align="right" style="{_RULED}; color: {theme.MUTED}; font-size: 12px">'
        f"{_text(str(step.article).removeprefix(regulation))}</td></tr>"
    )


def _grid(grid: Grid, position: int) -> str:
    sides = ["left" if field.places is None else "right" for field in grid.fields]
    heads = "".join(
        f'<td align="{side}" bgcolor="{theme.HEADER}" style="{_SPACED}; color: {theme.MUTED}">{_text(field.label)}</td>'
        for field, side in zip(grid.fields, sides, strict=True)
    )
    rows = [
        "".join(
            f'<td align="{side}" style="{_SPACED}; {_RULED}">{_text(field.show(value))}</td>'
            for field, side, value in zip(grid.fields, sides, cells, strict=True)
        )
        for cells in grid.rows[:MOST_ROWS]
    ]
    whole = len(grid.rows) <= MOST_ROWS
    link = (
        tr("Open as a table")
        if whole
        else tr("The first {shown} of {count} rows: show all", shown=MOST_ROWS, count=len(grid.rows))
    )
    caption = f'<b>{_text(grid.title)}</b>&nbsp; <a href="{position}" style="text-decoration: none">{_text(link)}</a>'
    body = "".join(f"<tr>{cells}</tr>" for cells in (heads, *rows))
    return f'<p style="margin: 8px 4px 2px 4px">{caption}</p>{_TABLE}{body}</table><!-- a table of its own -->'
