"""The house style of our workbooks: its colours, and the look of each kind of cell."""

from dataclasses import dataclass, replace
from typing import Literal

from vpp_desk.core.grids import Field

FONT = "Microsoft YaHei"
INK = "1F2933"
MUTED = "66727F"
ACCENT = "1F4E79"
ALERT = "B42318"
TINT = "EAF0F7"
RULE = "C5CED8"
MONEY = Field("", 2)


@dataclass(frozen=True, eq=False)
class Style:
    """Styles are told apart by identity, which is quick, so keep each one as a constant."""

    size: int = 10
    bold: bool = False
    colour: str = INK
    fill: str | None = None
    align: Literal["left", "center", "right"] | None = None
    wrap: bool = False
    boxed: bool = False


PLAIN = Style()
PARAGRAPH = Style(wrap=True)
TITLE = Style(size=16, bold=True, colour=ACCENT)
PAGE_TITLE = Style(size=18, bold=True, colour=ACCENT, align="center")
SUBTITLE = Style(colour=MUTED, align="center", wrap=True)
HEADING = Style(size=11, bold=True, colour=ACCENT)
NOTE = Style(size=9, colour=MUTED, wrap=True)
WARNING = Style(bold=True, colour=ALERT, wrap=True)
CELL = Style(boxed=True)
WRAPPED = replace(CELL, wrap=True)
LABEL = replace(CELL, fill=TINT, wrap=True)
TOTAL = replace(CELL, bold=True, fill=TINT)
HEADER = replace(CELL, bold=True, colour="FFFFFF", fill=ACCENT, align="center", wrap=True)
