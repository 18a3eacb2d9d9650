"""A portfolio as it would be with other terms, prices or readings. The portfolio itself is never touched."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from vpp_desk.core.columns import Row
from vpp_desk.core.money import scaled
from vpp_desk.core.portfolio_tables import CONTRACTS
from vpp_desk.core.rules import ALWAYS, Rules, Value
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Records, Table
from vpp_desk.markets.interface.market import Market


@dataclass(frozen=True)
class Scenario:
    """What differs. Nothing that is missing is filled in, so a day that is not settled stays so."""

    terms: Row = field(default_factory=dict)  # contract columns from `package` on; the others stay as agreed
    accounts: Collection[str] | None = None  # whose terms change; None for everyone's
    price: Decimal | None = None  # in place of every market price
    price_change_pct: Decimal | None = None
    readings: Mapping[tuple[str, str], str] = field(default_factory=dict)  # by rule set and parameter


class Overlay(Source):
    def __init__(self, base: Source, market: Market, scenario: Scenario) -> None:
        super().__init__()
        self.base = base
        self.market = market
        self.scenario = scenario
        self.accounts = base.accounts
        self.calendar = base.calendar

    def rules(self, market: str) -> Rules:
        """The base's own, which for a closed month are those that it was closed under."""
        parameters = dict(self.base.rules(market).parameters)
        for (rule_set, name), text in self.scenario.readings.items():
            if rule_set == market and name in parameters:
                parameters[name] = replace(parameters[name], values=(Value(ALWAYS, text, "", False),))
        return Rules(parameters)

    def load(self, accounts: Sequence[str], days: Sequence[date]) -> np.ndarray:
        return self.base.load(accounts, days)

    def load_for(self, market: str, accounts: Sequence[str], days: Sequence[date]) -> np.ndarray:
        return self.base.load_for(market, accounts, days)

    def read(
        self, table: Table, first: date | None = None, last: date | None = None, only: Sequence[str] = (), **equal: Any
    ) -> Records:
        if table is CONTRACTS:
            return self._contracts_changed(self.base.read(table, **equal))
        columns = dict(self.base.read(table, first, last, only, **equal).columns)
        for priced, name in self.market.price_columns:
            if priced is table and name in columns:
                known = {held: self._price(held, table.by_id[name].places) for held in set(columns[name])}
                columns[name] = [known[held] for held in columns[name]]
        return Records(table, columns)

    def _price(self, held: int | None, places: int) -> int | None:
        if held is None:
            return None
        if self.scenario.price is not None:
            return scaled(self.scenario.price, places)
        return scaled(held * (1 + Fraction(self.scenario.price_change_pct or 0) / 100), 0)

    def _contracts_changed(self, held: Records) -> Records:
        """An account that trades directly is not the operator's to offer terms to, unless it is named."""
        named = self.scenario.accounts
        columns = dict(held.columns)
        wanted = None if named is None else set(named)
        changes = [
            market == self.market.id
            and (price is not None or package == "direct")
            and (package != "direct" if wanted is None else account in wanted)
            for account, market, package, price in zip(*(held[name] for name in _DECIDING), strict=True)
        ]
        for name, value in self.scenario.terms.items():
            stored = CONTRACTS.by_id[name].store(value)
            columns[name] = [stored if changed else old for changed, old in zip(changes, held[name], strict=True)]
        return Records(CONTRACTS, columns)


_DECIDING = ("account", "market", "package", "price")
