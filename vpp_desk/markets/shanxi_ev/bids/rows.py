"""The rows of the day-ahead grid, which has a row for each station and a column for each quarter hour."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from vpp_desk.core.clock import slot_time
from vpp_desk.core.columns import ACCOUNT, Column, Kind, Row, kilowatts

CONFIRMED = Column("confirmed", "场站已确认", "Confirmed", Kind.FLAG)

IncreasesKw = Mapping[int, Mapping[str, Decimal]]
"""Increases in kW, by slot and then account."""


def slot_column(slot: int) -> Column:
    return kilowatts(f"kw_{slot}", slot_time(slot), slot_time(slot))


@dataclass(frozen=True, kw_only=True)
class Curve:
    """One station's row."""

    account: str
    confirmed: bool
    increase_kw: Mapping[int, Decimal]  # by slot, without the cells that are blank or 0


def curves_of(rows: Sequence[Row], column_ids: Mapping[int, str]) -> list[Curve]:
    """`column_ids` holds each slot's column."""
    return [
        Curve(
            account=row[ACCOUNT.id],
            confirmed=bool(row.get(CONFIRMED.id)),
            increase_kw={slot: row[column_id] for slot, column_id in column_ids.items() if row.get(column_id)},
        )
        for row in rows
    ]


def by_slot(curves: Sequence[Curve], slots: Sequence[int]) -> IncreasesKw:
    offers: dict[int, dict[str, Decimal]] = {slot: {} for slot in slots}
    for curve in curves:
        for slot, increase_kw in curve.increase_kw.items():
            offers[slot][curve.account] = increase_kw
    return offers


def totals_kw(increases: IncreasesKw) -> dict[int, Decimal]:
    """All stations' increases together, by slot."""
    return {slot: sum(by_account.values(), Decimal(0)) for slot, by_account in increases.items()}
