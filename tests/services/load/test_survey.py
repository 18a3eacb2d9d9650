from vpp_desk.analysis.review.load_findings import Fault
from vpp_desk.services.load import survey
from vpp_desk.store.coverage import State


def test_coverage_tells_the_states_apart_and_marks_accounts_known_only_by_load(held):
    found = survey.month_coverage(held, "2026-07")
    assert (found.accounts, found.incomplete) == (["01", "02", "99"], {"99"})
    assert found.states[0, :5].tolist() == [State.WHOLE, State.FITTED, State.GAPS, State.NONE, State.SPREAD]
    assert not found.states[1].any()


def test_days_after_the_latest_data_are_not_yet_missed(held):
    absent = [f for f in survey.month_findings(held, "2026-07") if f.fault is Fault.NO_DATA]
    assert [(f.account, f.day.day, f.days) for f in absent] == [("99", 2, 4), ("01", 4, 1)]
