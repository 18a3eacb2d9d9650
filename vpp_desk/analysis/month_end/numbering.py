"""Which statements an edition issues, and under what numbers."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from vpp_desk.analysis.month_end.editions import Edition, NumberedStatement, line_changes
from vpp_desk.core.ledger import OPERATOR_PARTY, Line


class Recipient(NamedTuple):
    """Whom a statement is for."""

    key: str
    name: str
    parties: Sequence[str]  # a member's accounts that took part


_OPERATOR = Recipient(key="", name="", parties=(OPERATOR_PARTY,))


def by_party(lines: Iterable[Line]) -> dict[str, list[Line]]:
    found = defaultdict(list)
    for line in lines:
        found[line.party].append(line)
    return found


def lines_of(parties: Sequence[str], lines_by_party: Mapping[str, Sequence[Line]]) -> list[Line]:
    return [line for party in parties for line in lines_by_party.get(party, ())]


def statements_to_issue(
    market_id: str,
    month: str,
    members: Sequence[Recipient],
    lines: Sequence[Line],
    last: Edition | None = None,
    last_lines: Sequence[Line] = (),
) -> Iterator[NumberedStatement]:
    """The closing issues everyone's statement. A correction issues the operator's, and those whose lines have moved."""
    revision = last.revision + 1 if last else 0
    last_statements = last.statements if last else ()
    new_serials = count(max(map(_serial, last_statements), default=-1) + 1)
    new_lines = by_party(lines)
    old_lines = by_party(last_lines)
    for recipient, earlier in _with_last_statements([_OPERATOR, *members], last_statements):
        own = lines_of(recipient.parties, new_lines)
        before = lines_of(earlier.parties, old_lines) if earlier else []
        changes = line_changes(before, own) if last else []
        if earlier and not changes and recipient is not _OPERATOR:
            continue
        serial = _serial(earlier) if earlier else next(new_serials)
        yield NumberedStatement(
            number=_number(market_id, month, serial, revision),
            member=recipient.name,
            parties=tuple(recipient.parties),
            total_fen=sum(line.amount_fen for line in own),
            revision=revision,
            replaces=earlier.number if earlier else "",
            changes=changes,
            member_key=recipient.key,
        )


def _number(market_id: str, month: str, serial: int, revision: int) -> str:
    """Like MARKET-202607-0012, and MARKET-202607-0012-R1 for its first correction. The operator's serial is 0000."""
    number = f"{market_id.upper()}-{month.replace('-', '')}-{serial:04d}"
    return f"{number}-R{revision}" if revision else number


def _serial(statement: NumberedStatement) -> int:
    as_first_closed = statement.number.removesuffix(f"-R{statement.revision}")
    return int(as_first_closed.split("-")[-1])


def _with_last_statements(
    recipients: Sequence[Recipient], last_statements: Sequence[NumberedStatement]
) -> Iterator[tuple[Recipient, NumberedStatement | None]]:
    """Pairs each recipient with its last statement, found by its key or, if it has been renamed, by its accounts."""
    by_key = {statement.member_key: statement for statement in last_statements}
    present_keys = {recipient.key for recipient in recipients}
    orphans = {key: statement for key, statement in by_key.items() if key not in present_keys}
    old_key_of = {party: key for key, statement in orphans.items() for party in statement.parties}

    def adopt_orphan(recipient: Recipient) -> NumberedStatement | None:
        for party in recipient.parties:
            if old_key_of.get(party) in orphans:
                return orphans.pop(old_key_of[party])
        return None

    for recipient in recipients:
        yield recipient, by_key.get(recipient.key) or adopt_orphan(recipient)

    # A member that has nothing left in the month gets a statement that tells it so.
    taken = {party for recipient in recipients for party in recipient.parties}
    for key, statement in orphans.items():
        parties_left = [party for party in statement.parties if party not in taken]
        yield Recipient(key, statement.member, parties_left), statement
