"""What keeps an account out of the operator's combination (Art. 11–13)."""

from collections.abc import Iterator
from datetime import date

from vpp_desk.core.findings import Finding, Place, error, warning
from vpp_desk.core.i18n import msg
from vpp_desk.core.parties import Account
from vpp_desk.core.source import Source
from vpp_desk.markets.common.contracts import market_accounts
from vpp_desk.markets.common.eligibility import closed_bar, contract_bar, maximum_bar
from vpp_desk.markets.shanxi_response.tables import RESOURCES, Resource, resources_by_account
from vpp_desk.markets.shanxi_response.words import MARKET_ID

_MODEL_DATA = ("longitude", "latitude", "capacity_kw", "up_rate", "down_rate", "times_a_day", "meter_minutes")


def eligibility(source: Source, day: date) -> dict[str, list[Finding]]:
    resources = resources_by_account(source)
    return {
        account.account: list(_account_findings(source, account, resources.get(account.account), day))
        for account in market_accounts(source, MARKET_ID)
    }


def _account_findings(source: Source, account: Account, resource: Resource | None, day: date) -> Iterator[Finding]:
    yield from contract_bar(source, MARKET_ID, account, day)
    yield from closed_bar(account, day)
    if resource is None or resource.most_up_kw is None:  # the resource data can give the maximum instead
        yield from maximum_bar(account)

    place = Place("bids", RESOURCES.name, account=account.account)
    if resource is None:
        yield warning("no-resource-data", msg("Its resource data has not been entered (Art. 11)"), place=place)
        return
    if resource.bound_until and day <= resource.bound_until:
        cause = msg("It is with another aggregator until {day} (Art. 13)", day=resource.bound_until)
        yield error("another-aggregator", cause, place=place)
    most_minutes = source.rules(MARKET_ID).whole("meter_minutes", day)
    if resource.meter_minutes is not None and resource.meter_minutes > most_minutes:
        cause = msg("Its meter must record at least every {minutes} minutes (Art. 11)", minutes=most_minutes)
        yield error("meter-interval", cause, place=place)
    blanks = [RESOURCES.by_id[name].name for name in _MODEL_DATA if getattr(resource, name) is None]
    if blanks:
        cause = msg("Its resource data lacks: {names}", names=" / ".join(blanks))
        yield warning("resource-data-blank", cause, place=place)
