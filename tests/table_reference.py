"""Writes docs/tables.md from the tables' declarations: python -m tests.table_reference"""

from pathlib import Path

from vpp_desk.core import i18n
from vpp_desk.core.columns import Kind
from vpp_desk.markets.common.catalogue import all_tables

PAGE = Path(__file__).resolve().parents[1] / "docs" / "tables.md"
OPENING = """# Tables

What `vpp-desk import` reads and `vpp-desk export` prints. A header is a column's id or its Chinese name;
[importing](importing.md) lists the other spellings that are understood. This page is written from the declarations
by `python -m tests.table_reference`.

- A row replaces the stored row with the same key. A column that the file lacks keeps its stored values.
- Days are `2026-07-15` and months `2026-07`. An hour is 0 to 23 and a time is `14:15`; both name the start.
- A flag is `yes` or `no`, and blank is no. Any other blank is missing, never zero.
- Account numbers are text. Prices are in their market's unit, and a share is a percentage: `80`, not `0.8`.

## `load` 负荷

Key: `account`, `day`. Then 96 columns, `00:15` to `24:00`, each the mean kW of the quarter hour that ends then, kept
to 0.0001 kW. Load for an unknown account is kept, and the account is shown as incomplete.
"""


def _values(column):
    if column.choices:
        return ", ".join(f"`{choice.id}`" for choice in column.choices)
    if column.kind is Kind.NUMBER:
        return f"number, {column.places} decimals"
    return "like `10:00-12:00 14:00-22:00`" if column.kind is Kind.HOURS else column.kind.name.lower()


def page():
    i18n.set_language(i18n.ENGLISH)
    parts = [OPENING]
    for table in all_tables().values():
        key = ", ".join(f"`{name}`" for name in table.key) or "none; it has one row"
        named = "" if table.recognised else f" Import it with `--table {table.name}`."
        rows = [
            f"| `{each.id}` | {each.header} | {each.english} | {_values(each)} | {'yes' * each.required} |\n"
            for each in table.columns
        ]
        parts.append(
            f"## `{table.name}` {table.chinese}\n\n{f'{table.note} '.lstrip()}Key: {key}.{named}\n\n"
            f"| column | header | meaning | values | required |\n| --- | --- | --- | --- | --- |\n{''.join(rows)}"
        )
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
