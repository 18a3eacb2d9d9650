"""Rows as typed records, so that a rule reads `award.price` and the type checker knows what that is."""

from collections.abc import Iterable
from dataclasses import fields
from typing import TYPE_CHECKING, TypeVar

from vpp_desk.core.columns import Row

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Record = TypeVar("Record", bound="DataclassInstance")


def as_records(kind: type[Record], rows: Iterable[Row]) -> list[Record]:
    """Each row as the dataclass `kind`, whose fields are named after columns.

    Other columns are passed over. A column that a row lacks takes the field's default, and is an error without one.
    """
    names = [field.name for field in fields(kind)]
    return [kind(**{name: row[name] for name in names if name in row}) for row in rows]


def as_record(kind: type[Record], row: Row) -> Record:
    return as_records(kind, [row])[0]
