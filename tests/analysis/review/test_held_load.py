import numpy as np

from tests.reviewed import FIRST, SECOND, reviewed_source
from vpp_desk.analysis.review.held_load import HeldLoad


def test_held_load_is_the_sources_whatever_is_asked_or_done_with_it():
    source = reviewed_source()
    held = HeldLoad(source, "sichuan", ["01", "02", "03"])
    for accounts in (["03", "01"], ["03", "01"], ["04", "02"], []):
        points = held.load_for("sichuan", accounts, [SECOND, FIRST])
        assert np.array_equal(points, source.load(accounts, [SECOND, FIRST]))
        points[:] = 0
