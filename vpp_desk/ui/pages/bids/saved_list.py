"""Saved bids as a table."""

from collections.abc import Sequence
from datetime import datetime

from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import msg, tr
from vpp_desk.store.bids import SavedBid, State

STATE_COLUMN = 1
STATES = {
    State.DRAFT: (msg("Draft"), "warning"),
    State.SUBMITTED: (msg("Submitted, awaiting the result"), "info"),
    State.CLEARED: (msg("Result entered"), "good"),
    State.WITHDRAWN: (msg("Withdrawn"), "muted"),
}
"""Each state's name and tone."""


def _minute(moment: datetime | None) -> str | None:
    return f"{moment:%Y-%m-%d %H:%M}" if moment else None


def saved_grid(saved: Sequence[SavedBid]) -> Grid:
    names = (
        tr("Bid for"),
        tr("State of the bid"),
        tr("Closes"),
        tr("Last saved"),
        tr("Submitted at"),
        tr("Submitted by"),
    )
    rows = [
        [
            each.title,
            str(STATES[each.state][0]),
            *map(_minute, (each.deadline, each.saved_at, each.submitted_at)),
            each.submitted_by,
        ]
        for each in saved
    ]
    return Grid(tr("Saved bids"), [Field(name) for name in names], rows)
