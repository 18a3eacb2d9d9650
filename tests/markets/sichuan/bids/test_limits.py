"""No bid that can be exported breaks a rule, judged here from the regulation's figures and not by the sheet's code."""

from decimal import Decimal
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from tests.bidders import DAY_AHEAD, DEMAND, RESERVE_DEMAND, RESERVE_ROUND, add_bidder
from vpp_desk.core.findings import errors_in
from vpp_desk.core.source import MemorySource

SHARES = {"public_charging": Fraction(1, 2), "essential_service": Fraction(1, 2), "v2g_pilot": Fraction(7, 10)}
HOURS = {"00:00-24:00": {17, 18}, "18:00-20:00": {18}, "08:00-12:00": set()}
sites = st.fixed_dictionaries(
    {
        "category": st.sampled_from([*SHARES, "industrial", "fleet_charging"]),
        "min_kw": st.integers(0, 60),
        "max_kw": st.integers(60, 300),
        "available_hours": st.sampled_from([*HOURS, "00:00-24:00"]),
        "load": st.fixed_dictionaries({17: st.integers(0, 500), 18: st.integers(0, 500)}),
        "kw_17": (capacity := st.none() | st.integers(0, 32).map(lambda steps: steps * 10) | st.integers(0, 320)),
        "kw_18": capacity,
        "price": st.decimals(0, 6, places=2),
    }
)


def breaks_a_rule(site, capacities, price, monthly):
    mean = Fraction(sum(site["load"][hour] for hour in capacities), len(capacities))
    share = SHARES.get(site["category"])
    return not 0 <= price <= (5 if monthly else 3) or any(
        kw % 10
        or not site["min_kw"] <= kw <= site["max_kw"]
        or hour not in HOURS[site["available_hours"]]
        or (share and kw > share * (mean if monthly else site["load"][hour]))
        for hour, kw in capacities.items()
    )


def faulty_accounts(sheet, rows, by_account, monthly):
    """Read back from the exported sheet."""
    capacities = {}
    prices = {}
    for _, account, _, _, hour, kw, price in sheet.export(rows)[0].rows:
        capacities.setdefault(account, {})[int(hour[:2])] = kw
        assert prices.setdefault(account, price) == price
    return {each for each in capacities if breaks_a_rule(by_account[each], capacities[each], prices[each], monthly)}


@given(st.lists(sites, min_size=3, max_size=8), st.booleans())
def test_the_check_stops_exactly_the_bids_that_break_a_rule(drawn, monthly):
    source = MemorySource()
    by_account = {f"S{index}": site for index, site in enumerate(drawn)}
    for account, site in by_account.items():
        fields = {name: site[name] for name in ("category", "min_kw", "max_kw", "available_hours")}
        add_bidder(source, account, [site["load"][17]] * 72 + [site["load"][18]] * 24, **fields)
    sheet = RESERVE_ROUND.open(source, RESERVE_DEMAND) if monthly else DAY_AHEAD.open(source, DEMAND)
    typed = [dict(row) for row in sheet.entry.rows]
    for row in typed:
        site = by_account[row["account"]]
        row.update({name: None if site[name] is None else Decimal(site[name]) for name in sheet.entry.editable})
    stopped = {typed[each.row - 1]["account"] for each in errors_in(sheet.check(typed)) if each.row}
    assert stopped == faulty_accounts(sheet, typed, by_account, monthly)

    repaired = sheet.repaired(typed)
    for rows in (sheet.entry.rows, repaired):
        assert not faulty_accounts(sheet, rows, by_account, monthly)
        assert not [each for each in errors_in(sheet.check(rows)) if each.row]
    legal = [row for row in typed if row["account"] not in stopped and sheet.bid_of(row).capacities_kw]
    assert sheet.repaired(legal) == legal
