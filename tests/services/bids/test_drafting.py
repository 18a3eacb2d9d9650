import pytest

from tests.bidders import (
    DAY_AHEAD,
    DEMAND,
    NOW,
    with_cells,
)
from tests.services.bids.scene import drafted
from vpp_desk.services.bids import advising, drafting

pytestmark = pytest.mark.usefixtures("english")


def test_another_demand_keeps_what_was_typed_and_refills_the_rest(held):
    draft = drafted(held, A1={"kw_18": 70})
    bid = drafting.start(held, DAY_AHEAD, DEMAND | {"hours": "18:00-20:00"}, draft)
    assert (bid.id, bid.rows[0]["kw_18"], bid.rows[0]["kw_19"]) == (draft.id, 70, 400)


def test_a_reopened_draft_still_has_its_advice(held):
    bid = drafting.start(held, DAY_AHEAD, DEMAND, stance="bold")
    drafting.save_draft(held, bid, NOW)
    again = drafting.reopen(held, DAY_AHEAD, bid.id)
    assert again.stance == "bold" and not advising.departs_from(again.advice, again.sheet, again.rows)
    assert again.advice.figures == [(str(name), str(value)) for name, value in bid.advice.figures] != []
    again.rows = with_cells(again.rows, A1={"kw_17": 20})
    drafting.save_draft(held, again, NOW)
    again = drafting.reopen(held, DAY_AHEAD, bid.id)
    assert advising.departs_from(again.advice, again.sheet, again.rows)
