"""Columns and checks that several markets' calculators use."""

from collections.abc import Iterable
from dataclasses import replace

from vpp_desk.core.columns import DAY, Column
from vpp_desk.core.findings import Finding
from vpp_desk.core.i18n import msg

PARTY = Column("party", "分摊主体", "Party", required=True, synonyms=("名称", "主体"))
RULES_DAY = replace(DAY, required=False, note=msg("For the rule parameters; today's if blank"))


def in_listing(listing: str, findings: Iterable[Finding]) -> list[Finding]:
    """The findings, marked as being about the rows of the listing with this id."""
    return [replace(finding, sheet=listing) for finding in findings]
