"""Members and their accounts: adding, changing and deleting."""

from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Finding, Refused, error
from vpp_desk.core.i18n import msg
from vpp_desk.core.portfolio_tables import ACCOUNTS, CONTRACTS, MEMBERS
from vpp_desk.markets.common.catalogue import all_tables
from vpp_desk.services.tables.records import save_rows
from vpp_desk.store.portfolio import Portfolio


def add_account(portfolio: Portfolio, row: Row) -> list[Finding]:
    return save_rows(portfolio, ACCOUNTS, [row], overwrite=False)


def save_member(portfolio: Portfolio, member_key: str, row: Row) -> list[Finding]:
    """`row` has the name, the code and the details. A new name or code goes to all of the member's accounts."""
    details = dict(row)
    named = {"member": details["member"], "member_id": details.pop("member_id") or None}
    new_key = named["member_id"] or named["member"]
    with portfolio.transaction():
        accounts = portfolio.source().accounts.values()
        if new_key != member_key and any(account.member_key == new_key for account in accounts):
            cause = msg("Another member has this name or code. Give each its own member code to keep them apart.")
            raise Refused(error("member-taken", cause, column="member_id" if named["member_id"] else "member"))
        own = [
            {"account": each.account, "category": each.category} for each in accounts if each.member_key == member_key
        ]
        save_rows(portfolio, ACCOUNTS, [each | named for each in own])
        return save_rows(portfolio, MEMBERS, [details | {"member_key": new_key}], [(member_key,)])


def delete_account(portfolio: Portfolio, number: str) -> None:
    """With its contracts, and its member's details if it was the last. Refused if anything else names it."""
    with portfolio.change("edit") as change:
        source = portfolio.source()
        naming = [t for t in all_tables().values() if "account" in t.by_id and t not in (ACCOUNTS, CONTRACTS)]
        held = [table.label for table in naming if len(source.read(table, only=["account"], account=number))]
        if source.account_has_load(number):
            held.insert(0, str(msg("Load data")))
        if held:
            cause = msg(
                "Account {account} has history ({tables}), so it cannot be deleted. "
                "End its contract, or enter the day it was closed.",
                account=number,
                tables=" / ".join(held),
            )
            raise Refused(error("has-history", cause))
        member_key = source.accounts[number].member_key
        change.remove(CONTRACTS, map(CONTRACTS.key_of, source.rows(CONTRACTS, account=number)))
        change.remove(ACCOUNTS, [(number,)])
        if sum(account.member_key == member_key for account in source.accounts.values()) == 1:
            change.remove(MEMBERS, [(member_key,)])
