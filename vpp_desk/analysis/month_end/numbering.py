"""Which statements an edition issues, and under what numbers."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from vpp_desk.analysis.month_end.editions import Edition, NumberedStatement, line_changes
from vpp_desk.core.ledger import OPERATOR_PARTY, Line

Members = Mapping[str, tuple[str, Sequence[str]]]
"""By key, each member's name and its accounts that took part."""


def by_party(lines: Iterable[Line]) -> dict[str, list[Line]]:
    found = defaultdict(list)
    for line in lines:
        found[line.party].append(line)
    return found


def _number(market_id: str, month: str, serial: int, revision: int) -> str:
    """SICHUAN-202607-0012, and SICHUAN-202607-0012-R1 for its first correction. The operator's is 0000."""
    return f"{market_id.upper()}-{month.replace('-', '')}-{serial:04d}" + (f"-R{revision}" if revision else "")


def _serial(statement: NumberedStatement) -> int:
    return int(statement.number.split("-")[-2 if statement.revision else -1])


def statements_to_issue(
    market_id: str,
    month: str,
    members: Members,
    lines: Sequence[Line],
    last: Edition | None = None,
    last_lines: Sequence[Line] = (),
) -> Iterator[NumberedStatement]:
    """All of them at the closing. At a correction, the operator's and those whose lines have moved."""
    revision = last.revision + 1 if last else 0
    new = by_party(lines)
    old = by_party(last_lines)
    serial = max(map(_serial, last.statements), default=0) if last else -1
    for draft, earlier in _paired({"": ("", [OPERATOR_PARTY]), **members}, last.statements if last else ()):
        own = [line for party in draft.parties for line in new.get(party, ())]
        before = [line for party in (earlier.parties if earlier else ()) for line in old.get(party, ())]
        changes = line_changes(before, own) if last else []
        if earlier and draft.member_key and not changes:
            continue
        serial += earlier is None
        yield replace(
            draft,
            number=_number(market_id, month, _serial(earlier) if earlier else serial, revision),
            total_fen=sum(line.amount_fen for line in own),
            revision=revision,
            replaces=earlier.number if earlier else "",
            changes=changes,
        )


def _paired(
    members: Members, standing: Sequence[NumberedStatement]
) -> Iterator[tuple[NumberedStatement, NumberedStatement | None]]:
    """Each member with its last statement: found by its key or, if it has been renamed, by its accounts."""
    by_key = {each.member_key: each for each in standing}
    orphans = {key: each for key, each in by_key.items() if key not in members}
    orphan_of = {party: key for key, each in orphans.items() for party in each.parties}
    for key, (name, parties) in members.items():
        renamed = (orphans.pop(orphan_of[party]) for party in parties if orphan_of.get(party) in orphans)
        yield NumberedStatement("", name, tuple(parties), 0, member_key=key), by_key.get(key) or next(renamed, None)
    taken = {party for _, parties in members.values() for party in parties}
    for key, each in orphans.items():  # it has nothing left in the month, and is told so
        left = tuple(party for party in each.parties if party not in taken)
        yield NumberedStatement("", each.member, left, 0, member_key=key), each
