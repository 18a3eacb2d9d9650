"""What the lists of both calculators share."""

from collections.abc import Sequence
from dataclasses import replace

from vpp_desk.core.columns import Column, Row
from vpp_desk.markets.common.clearing import BIDDER

STATION = replace(BIDDER, chinese="充电场站", english="Station")


def example_rows(columns: Sequence[Column], *rows: Sequence[object]) -> list[Row]:
    """Rows of plain values, typed as if the user had entered them in these columns."""
    return [
        {column.id: column.typed(column.store(value)) for column, value in zip(columns, row, strict=True)}
        for row in rows
    ]
