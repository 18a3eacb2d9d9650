"""What explaining any item gives."""

from typing import NamedTuple

from vpp_desk.core.explanations import Section


class Explained(NamedTuple):
    """An explanation without its title."""

    amount_fen: int  # as in the ledger, so a charge is negative
    sections: list[Section]
