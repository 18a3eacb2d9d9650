"""Notices to members, put together from lines about their accounts."""

from collections.abc import Mapping, Sequence

from vpp_desk.core.i18n import tr
from vpp_desk.core.source import Source
from vpp_desk.markets.interface.bidding import Notice


def member_notices(source: Source, lines: Mapping[str, Sequence[str]], opening: str, closing: str) -> list[Notice]:
    """`lines` are by account. A member gets one notice for all of its accounts, and none of another's."""
    members: dict[str, tuple[str, list[str]]] = {}
    for number, own in lines.items():
        account = source.accounts[number]
        members.setdefault(account.member_key, (account.member, []))[1].extend(own)
    signature = (source.operator or {}).get("operator_name")
    return [
        Notice(name, "\n".join(filter(None, (tr("Dear {member},", member=name), opening, *own, closing, signature))))
        for name, own in members.values()
    ]
