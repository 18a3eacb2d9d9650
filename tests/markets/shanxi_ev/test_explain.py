from tests.markets.shanxi_ev.build import DAY, day_of, settle
from vpp_desk.core.explanations import Step


def test_a_stations_explanation_has_each_step_and_names_no_other():
    explained = settle(day_of((400, 100, 660), (400, 100, 100))).explain("A", str(DAY), "dividend")
    workings = {str(part.working) for each in explained.sections for part in each.parts if isinstance(part, Step)}
    assert {
        "560 kW ≥ 70% × 800 kW",
        "660 × 400 ÷ (400 + 100) × 0.25 h",
        "min(800, 560) × 0.25 h × 132 ÷ 152",
    } <= workings
    assert "'B'" not in repr(explained)
