"""A paper form that a market asks for, described so that one writer can lay out any of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

from vpp_desk.core.source import Source


@dataclass(frozen=True)
class Section:
    heading: str
    fields: Sequence[tuple[str, str]]  # label and value; a blank value is left for the pen
    note: str = ""


@dataclass(frozen=True)
class PaperForm:
    """Its words are the market's own language, whatever the window's: it goes to the grid or the exchange."""

    name: str  # short, for a sheet's tab
    title: str
    reference: str
    opening: Sequence[str]
    sections: Sequence[Section]
    signatures: Sequence[Sequence[str]]  # the lines of each party that signs


FormMaker = Callable[[Source, str, date], PaperForm | None]
"""Fills in a form for an account as of a day; None where the form does not apply to it."""
