"""A reconciliation in words and tables, the same for the screen, the command and the evidence."""

from collections.abc import Callable, Sequence

from vpp_desk.analysis.month_end.comparison import Comparison, Difference, Key
from vpp_desk.analysis.month_end.editions import party_name
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import yuan
from vpp_desk.core.source import Source


def who(source: Source, party: str) -> tuple[Words, str]:
    """The member's name, or what the party is, and the account."""
    account = source.accounts.get(party)
    name = party_name(party)
    return (account.member, party) if account else ("", party) if name == party else (name, "")


def line_title(comparison: Comparison, key: Key) -> str:
    party, period, item = key
    parts = (*who(comparison.settlement.source, party), period, comparison.market.items.get(item, item))
    return " · ".join(str(part) for part in parts if part)


def detail_of(difference: Difference) -> Words:
    if difference.provisional:
        return msg("{detail} (our amount is provisional)", detail=difference.detail)
    return difference.detail


def differences_grid(
    comparison: Comparison, differences: Sequence[Difference], last: tuple[Words, Callable[[Difference], Words]]
) -> Grid:
    """`last` is the last column's label, and what it holds."""
    fields = (
        *map(Field, (msg("Member"), msg("Account"), msg("Day"), msg("Item"))),
        *(Field(label, 2) for label in (msg("Ours (yuan)"), msg("The exchange's (yuan)"), msg("At stake (yuan)"))),
        Field(msg("First to diverge")),
        Field(last[0]),
    )
    source = comparison.settlement.source
    items = comparison.market.items
    rows = [
        (
            *who(source, each.key[0]),
            each.key[1],
            items.get(each.key[2], each.key[2]),
            yuan(each.ours_fen),
            yuan(each.theirs_fen),
            yuan(each.stake_fen),
            each.cause.label,
            last[1](each),
        )
        for each in differences
    ]
    return Grid(msg("Differences from the exchange"), fields, rows)
