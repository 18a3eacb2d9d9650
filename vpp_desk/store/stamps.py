"""When, by whom and why each change was made."""

import json
from collections.abc import Iterable
from typing import NamedTuple

from vpp_desk.store.connections import PortfolioFile


class Stamp(NamedTuple):
    at: str
    user: str
    action: str  # an id such as "edit"
    note: str  # the user's reason


def stamps_of(portfolio: PortfolioFile, change_ids: Iterable[int]) -> dict[int, Stamp]:
    rows = portfolio.conn.execute(
        "SELECT id, at, user, action, note FROM changes WHERE id IN (SELECT value FROM json_each(?))",
        (json.dumps(list(change_ids)),),
    )
    return {change_id: Stamp(*stamp) for change_id, *stamp in rows}
