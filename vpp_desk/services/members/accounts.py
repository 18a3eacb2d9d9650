"""Members and their accounts: adding, changing and deleting."""

from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Finding, Refused, error
from vpp_desk.core.i18n import msg
from vpp_desk.core.portfolio_tables import ACCOUNTS, CONTRACTS, MEMBERS
from vpp_desk.markets.common.catalogue import all_tables
from vpp_desk.services.tables.records import save_rows
from vpp_desk.store.portfolio import Portfolio
from vpp_desk.store.snapshot import Snapshot


def add_account(portfolio: Portfolio, row: Row) -> list[Finding]:
    return save_rows(portfolio, ACCOUNTS, [row], overwrite=False)


def save_member(portfolio: Portfolio, member_key: str, row: Row) -> list[Finding]:
    """`row` has the name, the code and the details. A new name or code goes to all of the member's accounts."""
    details = dict(row)
    name = details["member"]
    code = details.pop("member_id") or None
    new_key = code or name
    with portfolio.transaction():
        accounts = portfolio.source().accounts.values()
        if new_key != member_key and any(account.member_key == new_key for account in accounts):
            cause = msg("Another member has this name or code. Give each its own member code to keep them apart.")
            raise Refused(error("member-taken", cause, column="member_id" if code else "member"))
        renamed = [
            {"account": account.account, "category": account.category, "member": name, "member_id": code}
            for account in accounts
            if account.member_key == member_key
        ]
        save_rows(portfolio, ACCOUNTS, renamed)
        return save_rows(portfolio, MEMBERS, [details | {"member_key": new_key}], replacing=[(member_key,)])


def delete_account(portfolio: Portfolio, number: str) -> None:
    """Deletes an account without history, with its contracts. The member's details go with its last account."""
    with portfolio.change("edit") as change:
        source = portfolio.source()
        if history := _tables_with_history(source, number):
            cause = msg(
                "Account {account} has history ({tables}), so it cannot be deleted. "
                "End its contract, or enter the day it was closed.",
                account=number,
                tables=" / ".join(history),
            )
            raise Refused(error("has-history", cause))
        member_key = source.accounts[number].member_key
        change.remove(CONTRACTS, map(CONTRACTS.key_of, source.rows(CONTRACTS, account=number)))
        change.remove(ACCOUNTS, [(number,)])
        if sum(account.member_key == member_key for account in source.accounts.values()) == 1:
            change.remove(MEMBERS, [(member_key,)])


def _tables_with_history(source: Snapshot, number: str) -> list[str]:
    """The labels of the tables that name an account, apart from the accounts and contracts themselves."""
    labels = [str(msg("Load data"))] if source.account_has_load(number) else []
    for table in all_tables().values():
        can_name_it = "account" in table.by_id and table not in (ACCOUNTS, CONTRACTS)
        if can_name_it and len(source.read(table, only=["account"], account=number)):
            labels.append(table.label)
    return labels
