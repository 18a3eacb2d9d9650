"""Steps and sections that several markets' explanations hold."""

from collections.abc import Sequence

from vpp_desk.core.explanations import Section, Step, figure
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import msg
from vpp_desk.core.ledger import Unsettled
from vpp_desk.core.money import show_fen, yuan
from vpp_desk.core.source import Source
from vpp_desk.markets.common.combinations import Commitments
from vpp_desk.markets.common.formatting import in_yuan
from vpp_desk.markets.common.words import OUR_RULE


def share_step(committed: Commitments, row: int) -> Step:
    working = f"{figure(committed.kw(row))} kW ÷ {figure(committed.total_mw * 1000)} kW"
    return Step(msg("Its part of the committed capacity"), working, f"{figure(committed.share(row) * 100)}%", OUR_RULE)


def operator_section(source: Source, pool_fen: int, accounts: Sequence[str], members_fen: Sequence[int]) -> Section:
    """The operator's line as the rest of the pool's amount."""
    paid = sum(members_fen)
    rows = [
        (account, source.accounts[account].member, yuan(amount))
        for account, amount in zip(accounts, members_fen, strict=True)
        if amount
    ]
    fields = (Field(msg("Account")), Field(msg("Member")), Field(msg("Amount (yuan)"), 2))
    working = f"{show_fen(pool_fen)} − ({show_fen(paid)})"
    rest = Step(msg("The market's amount less the members'"), working, in_yuan(pool_fen - paid))
    return Section(msg("What is left to the operator"), [rest, Grid(msg("The members' lines"), fields, rows)])


def provisional_section(causes: Sequence[Unsettled]) -> list[Section]:
    """It names no cause, since a cause may be another member's."""
    note = msg("This day is not settled. The amount counts only what can be worked out so far.")
    return [Section(msg("A provisional amount"), [note])] if causes else []
