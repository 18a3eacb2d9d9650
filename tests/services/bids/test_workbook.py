import pytest

from vpp_desk.core.grids import Field, Grid
from vpp_desk.reports.bid_workbook import ColumnChoice, fitted

pytestmark = pytest.mark.usefixtures("english")


def test_a_saved_layout_takes_in_columns_that_it_has_not_seen():
    saved = [[ColumnChoice("price", "报价"), ColumnChoice("17h", "17h"), ColumnChoice("account", "户号", False)]]
    (choices,) = fitted(saved, [Grid("", [Field("account"), Field("18h"), Field("price")], [])])
    assert choices == [saved[0][0], saved[0][2], ColumnChoice("18h", "18h")]
