"""The parts of a form that a member and the operator share."""

from vpp_desk.core.columns import Column
from vpp_desk.core.i18n import Words, tr
from vpp_desk.core.tables import Table


def columns_named(table: Table, names: str) -> list[Column]:
    return [table.by_id[name] for name in names.split()]


def party_parts(table: Table) -> list[Column | Words]:
    """The details that a member and the operator both have."""
    return [
        tr("Registration"),
        *columns_named(table, "trading_code tax_id address legal_person legal_phone"),
        tr("Contact details"),
        *columns_named(table, "contact mobile office_phone email postal_address"),
        tr("Bank details"),
        *columns_named(table, "bank_holder bank bank_account"),
    ]
