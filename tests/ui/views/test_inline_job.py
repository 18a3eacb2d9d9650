import threading
import time

import pytest

from vpp_desk.core.findings import Refused
from vpp_desk.ui.views.inline_job import InlineJob


@pytest.fixture
def job(ui):
    made = InlineJob(ui.session)
    ui.open("load").layout().addWidget(made)
    return made


def test_slow_work_empties_its_view_and_can_be_stopped_and_started_again(job, ui, qtbot):
    release = threading.Event()
    seen = []

    def work(progress):
        while not release.is_set():
            progress(1, 2)
            time.sleep(0.005)
        return "answer"

    job.start(work, seen.append, lambda: seen.append("slow"))
    qtbot.waitUntil(job.isVisible)
    ui.click("取消")
    assert (seen, "已停止" in ui.words(job)) == (["slow"], True)
    release.set()
    ui.click("重新计算")
    assert (seen[-1], job.isVisible()) == ("answer", False)


def test_a_refusal_is_shown_in_place(job, ui):
    def work(progress):
        raise Refused("日历未知")

    job.start(work, pytest.fail)
    ui.wait()
    assert "日历未知" in ui.words(job)
