from datetime import date

from tests.services.month_end import scene
from tests.services.month_end.comparing import compared, total_of
from tests.services.month_end.scene import DAY, FEE, MONTH, SICHUAN, curve, stated
from vpp_desk.analysis.month_end.remedies import remedies
from vpp_desk.core.month_end_tables import ACCEPT
from vpp_desk.core.portfolio_tables import PARAMETERS
from vpp_desk.core.rules import ALWAYS
from vpp_desk.core.source import MemorySource
from vpp_desk.services.demo.portfolio import save_source
from vpp_desk.services.month_end import deciding
from vpp_desk.services.month_end.reconciling import reconcile
from vpp_desk.services.settlement.settling import settle


def test_a_reading_that_removes_the_differences_is_named_and_can_be_adopted(july):
    reading = {"market": SICHUAN, "parameter": "baseline_first_candidate", "start": ALWAYS, "value": "d-1"}
    for source in (ours := MemorySource(), theirs := scene.july().add(PARAMETERS, reading)):
        source.add_load("001", date(2026, 7, 14), curve(900))  # only a baseline from D−1 has it
    save_source(july, ours)
    (remedy,) = remedies(compared(july, stated(theirs)))
    assert (remedy.value.id, remedy.removed, remedy.added) == ("d-1", {("001", str(DAY), FEE)}, 0)
    deciding.adopt(july, remedy)
    assert reconcile(july, SICHUAN, MONTH).comparison.differences == []
    assert remedies(compared(july, scene.planted())) == []


def test_an_accepted_figure_is_booked_until_our_data_or_their_statement_changes(july):
    comparison = compared(july, scene.planted())
    chosen = [each for each in comparison.differences if each.key[0] in ("002", "003")]
    deciding.decide(july, comparison, chosen, ACCEPT)
    assert (total_of(july, "002"), total_of(july, "003")) == (82500, 84000)
    assert settle(july, SICHUAN, MONTH).explain("002", str(DAY), "accepted_difference").amount_fen == -7500
    assert len(reconcile(july, SICHUAN, MONTH).undecided) == 5
    scene.correct_load(july, "003")
    assert total_of(july, "003") == 84000
    compared(july, stated(scene.july()))
    assert total_of(july, "002") == 90000
