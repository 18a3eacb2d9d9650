from itertools import pairwise

import openpyxl
import pytest

from tests.bidders import DAY, add_bidder, bidders, store
from vpp_desk.core.findings import Refused
from vpp_desk.core.portfolio_tables import OPERATOR
from vpp_desk.services.members.paper_forms import export_forms


def filled_in(path):
    """By sheet, what stands to the right of each cell."""
    return {
        sheet.title: {left: right for row in sheet.values for left, right in pairwise(row) if left}
        for sheet in openpyxl.load_workbook(path)
    }


def test_both_forms_are_filled_in(portfolio, tmp_path):
    floor, fixed = export_forms(store(portfolio, bidders()), "sichuan", ["A1", "A2"], DAY, tmp_path / "forms")
    application, package = filled_in(floor).values()
    assert (application["用户编号（户号）"], application["最大削峰响应能力（kW）"]) == ("A1", "400")
    assert package["结算模式（二选一）"].startswith("■ 保底+分成")
    assert (package["保底价格（元/千瓦时）"], package["备用收益分成比例 γ（乙方所得）"]) == ("1", "20 %")
    assert filled_in(fixed)["代理交易明细"]["固定价格（元/千瓦时）"] == "2"


def test_a_retailer_has_no_reserve_share_and_a_direct_user_no_package_sheet(portfolio, tmp_path):
    source = add_bidder(bidders(), "D1", None, {"package": "direct"}, member="=1+1/示例")
    store(portfolio, source.add(OPERATOR, {"operator_kind": "retailer"}))
    agent, direct = export_forms(portfolio, "sichuan", ["A1", "D1"], DAY, tmp_path)
    assert "不适用" in filled_in(agent)["代理交易明细"]["备用收益分成比例 γ（乙方所得）"]
    (sheet,) = openpyxl.load_workbook(direct)
    assert [cell.data_type for row in sheet for cell in row if cell.value == "=1+1/示例"] == ["s"]
    assert direct.parent == tmp_path


def test_an_unknown_account_is_refused_before_anything_is_written(portfolio, tmp_path):
    with pytest.raises(Refused, match="X9"):
        export_forms(store(portfolio, bidders()), "sichuan", ["A1", "X9"], DAY, tmp_path / "forms")
    assert not (tmp_path / "forms").exists()
