"""Parts of a bid sheet that are the same in any market: who takes part, cautions about them, and members' notices."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from vpp_desk.core.columns import Column
from vpp_desk.core.findings import Finding, errors_in, warning
from vpp_desk.core.i18n import Words, msg, tr
from vpp_desk.core.source import Source
from vpp_desk.markets.bidding import Notice

MEMBER = Column("member", "用户名称", "Member")
_ACCOUNTS_NAMED = 3


def first_bar(findings: Mapping[str, Sequence[Finding]], account: str) -> Words | None:
    return next((each.message for each in errors_in(findings.get(account, ()))), None)


def for_accounts(code: str, cause: Words, accounts: Sequence[str]) -> Finding:
    """One warning for all the accounts with the same cause: a thousand would bury the rest."""
    named = ", ".join(accounts[:_ACCOUNTS_NAMED]) + ("…" if len(accounts) > _ACCOUNTS_NAMED else "")
    return warning(code, msg("{cause} ({count} in all: {accounts})", cause=cause, count=len(accounts), accounts=named))


def cautions(findings: Mapping[str, Sequence[Finding]], bidding: Iterable[str]) -> Iterator[Finding]:
    """The eligibility warnings of the accounts that bid."""
    alike: dict[tuple, tuple[Finding, list[str]]] = {}
    for account in bidding:
        for each in findings.get(account, ()):
            alike.setdefault((each.code, each.message), (each, []))[1].append(account)
    return (for_accounts(each.code, each.message, accounts) for each, accounts in alike.values())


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
