from tests.markets.mengxi.build import DAY, responding, settle
from vpp_desk.core.explanations import Step


def test_an_explanation_shows_the_samples_and_each_step():
    parts = [
        part for each in settle(responding(900)).explain("A", str(DAY), "response_fee").sections for part in each.parts
    ]
    workings = [str(part.working) for part in parts if isinstance(part, Step)]
    assert "(1000 + 1000 + 1000 + 1000 + 1000) ÷ 5" in workings
    assert {"max(1000 − 900, 0) × 1 h", "400 + (1000 − 400) × 70%", "100 × 820 ÷ 1000"} <= set(workings)
