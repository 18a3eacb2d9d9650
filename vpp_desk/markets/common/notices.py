"""Notices to members, put together from lines about their accounts."""

from collections.abc import Mapping, Sequence

from vpp_desk.core.i18n import tr
from vpp_desk.core.source import Source
from vpp_desk.markets.interface.bidding import Notice


def member_notices(source: Source, lines: Mapping[str, Sequence[str]], opening: str, closing: str) -> list[Notice]:
    """One notice for each member, from `lines` by account. A notice never holds another member's lines."""
    names: dict[str, str] = {}
    lines_by_member: dict[str, list[str]] = {}
    for number, account_lines in lines.items():
        account = source.accounts[number]
        names.setdefault(account.member_key, account.member)
        lines_by_member.setdefault(account.member_key, []).extend(account_lines)
    signature = source.operator.get("operator_name") if source.operator else None
    notices = []
    for member_key, name in names.items():
        greeting = tr("Dear {member},", member=name)
        all_lines = (greeting, opening, *lines_by_member[member_key], closing, signature)
        notices.append(Notice(name, "\n".join(line for line in all_lines if line)))
    return notices
