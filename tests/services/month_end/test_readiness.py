from types import SimpleNamespace

import pytest

from vpp_desk.core.findings import warning
from vpp_desk.services.month_end.readiness import cautions


@pytest.mark.parametrize(("count", "listed"), [(3, [("odd", None)] * 3), (4, [("warnings", "warnings")])])
def test_many_warnings_become_one_line_that_leads_to_them(portfolio, count, listed):
    findings = [warning("odd", "An odd baseline")] * count
    month = SimpleNamespace(
        month="2026-07", source=portfolio.source(), lines=(), provisional=(), unsettled=(), findings=findings
    )
    assert [(each.code, each.place and each.place.view) for each in cautions(portfolio, "sichuan", month)] == listed
