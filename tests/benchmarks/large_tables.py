"""Generated Sichuan tables of any size: 61 days of load, and ten July events of four hours that every account wins.

python -m tests.benchmarks.large_tables tables DIR ACCOUNTS
python -m tests.benchmarks.large_tables workbooks DIR OUT   July's load as load.xlsx, and its first row as row.xlsx
python -m tests.benchmarks.large_tables year FILE           gives a portfolio a year of older load
"""

import csv
import sys
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
from openpyxl import Workbook

from vpp_desk.core.clock import days_between, slot_time
from vpp_desk.markets.common.demo import site_load
from vpp_desk.store.portfolio import Portfolio

DAYS = days_between(date(2026, 6, 1), date(2026, 7, 31))
EVENT_DAYS = [date(2026, 7, day) for day in (6, 7, 14, 15, 16, 22, 23, 28, 29, 30)]
HOURS = range(16, 20)
KINDS = ("one_shift", "two_shifts", "continuous", "mall", "cold_store")


def tables(folder, count):
    folder.mkdir(parents=True, exist_ok=True)
    rng = np.random.default_rng(1)
    awards = {}
    events = [DAYS.index(day) for day in EVENT_DAYS]
    with (folder / "load.csv").open("w", newline="") as file:
        out = csv.writer(file)
        out.writerow(["account", "day", *map(slot_time, range(1, 97))])
        for index in range(int(count)):
            account = f"{5100000000000 + index}"
            size_kw = rng.uniform(200, 3000)
            load = site_load(rng, KINDS[index % len(KINDS)], size_kw, DAYS)
            awards[account] = int(size_kw / 50) * 10
            load[events, HOURS[0] * 4 : HOURS[-1] * 4 + 4] -= awards[account] * rng.uniform(0.2, 1.5, (len(events), 1))
            out.writerows([account, day, *points] for day, points in zip(DAYS, load.round(2).tolist(), strict=True))
    accounts = pd.DataFrame({"account": list(awards), "award_kw": list(awards.values())})
    hours = pd.DataFrame([(day, hour) for day in EVENT_DAYS for hour in HOURS], columns=["day", "hour"])
    terms = {"package": "floor_share", "price": 1.1, "member_gain_pct": 75, "member_charge_pct": 50}
    frames = {
        "operator": pd.DataFrame([{"operator_name": "示例运营商", "operator_kind": "vpp"}]),
        "accounts": accounts[["account"]].assign(
            member="示例企业" + accounts.account.str[-5:], category="industrial", max_kw=2 * accounts.award_kw
        ),
        "contracts": accounts[["account"]].assign(market="sichuan", start="2026-01-01", end="2026-12-31", **terms),
        "sichuan_events": hours.assign(clearing_price=2.45),
        "sichuan_awards": hours.merge(accounts.assign(bid_kw=accounts.award_kw), how="cross"),
    }
    for name, frame in frames.items():
        frame.to_csv(folder / f"{name}.csv", index=False)


def workbooks(folder, out):
    load = pd.read_csv(folder / "load.csv", dtype={"account": str})
    july = load[load.day >= "2026-07"]
    for name, frame in (("load", july), ("row", july[:1])):
        book = Workbook(write_only=True)
        sheet = book.create_sheet()
        for row in (frame.columns, *frame.itertuples(index=False)):
            sheet.append(list(row))
        book.save(Path(out) / f"{name}.xlsx")


def year(path):
    with Portfolio.open(path) as portfolio:
        accounts = list(portfolio.source().accounts)
        points = portfolio.source().load(accounts, DAYS[:1])[:, 0]
        with portfolio.change("import") as change:
            for back in range(1, 366):
                change.put_load(accounts, [str(DAYS[0] - timedelta(back))] * len(accounts), points)


if __name__ == "__main__":
    {"tables": tables, "workbooks": workbooks, "year": year}[sys.argv[1]](Path(sys.argv[2]), *sys.argv[3:])
