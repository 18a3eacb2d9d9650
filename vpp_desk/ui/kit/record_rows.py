"""A declared table's records as a grid whose rows are built only when shown, so that its size costs little."""

from collections.abc import Mapping, Sequence
from typing import Any

from vpp_desk.core.columns import Column, Row
from vpp_desk.core.grids import Field, Grid, field_of
from vpp_desk.core.i18n import tr
from vpp_desk.core.parties import Account
from vpp_desk.core.tables import Records


class _Rows(Sequence[list[Any]]):
    def __init__(self, stored: Sequence[Sequence[Any]], shown: Sequence[Mapping[Any, Any]]) -> None:
        self._stored, self._shown = stored, shown

    def __len__(self) -> int:
        return len(self._stored[0])

    def __getitem__(self, index: Any) -> Any:
        return [shown[stored[index]] for stored, shown in zip(self._stored, self._shown, strict=True)]

    def column(self, position: int) -> list[Any]:
        return list(map(self._shown[position].__getitem__, self._stored[position]))


def records_grid(records: Records, columns: Sequence[Column], accounts: Mapping[str, Account]) -> Grid:
    """An account is followed by its member's name."""
    fields, stored, shown = [], [], []
    for declared in columns:
        field, values = field_of(declared), records[declared.id]
        typed = {value: declared.typed(value) for value in set(values)}
        fields.append(field)
        stored.append(values)
        shown.append({key: declared.shown(value) for key, value in typed.items()} if field.places is None else typed)
        if declared.id == "account" and "member" not in records.table.by_id:
            fields.append(Field(tr("Member")))
            stored.append(values)
            shown.append({number: accounts[number].member if number in accounts else "" for number in typed})
    return Grid(records.table.label, fields, _Rows(stored, shown))


def record_at(records: Records, index: int) -> Row:
    return {declared.id: declared.typed(records[declared.id][index]) for declared in records.table.columns}
