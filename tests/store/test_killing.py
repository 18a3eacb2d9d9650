"""Whenever the process dies or the disk fills, the portfolio is as before the work or as after it."""

import multiprocessing
import os
import random
import re
import sys
from pathlib import Path

import pytest

from tests.services.month_end import scene
from tests.store import victim
from vpp_desk.core.clock import slot_time
from vpp_desk.services.demo.portfolio import save_source
from vpp_desk.store import backups, files
from vpp_desk.store.portfolio import Portfolio

KILLS_IN_THE_WRITE = 10
KILLS_IN_THE_COMMIT = 5
_MOMENT = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d[.\d]*")


@pytest.fixture(scope="module")
def children():
    if sys.platform == "win32":
        return multiprocessing.get_context("spawn")
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["tests.store.victim", "pandas"])
    return context


@pytest.fixture
def attempt(children, portfolio):
    """Runs some work on a fresh copy of one portfolio, and gives the child's exit code."""
    save_source(portfolio, scene.july(scene.NUMBERS[:3]))
    portfolio.close()
    path = portfolio.path
    original = portfolio.path.read_bytes()
    header = ",".join(["account", "day", *(slot_time(slot + 1) for slot in range(96))])
    rows = [f"00{n},2026-07-{day:02d}{',123.5' * 96}" for n in range(1, 10) for day in range(1, 29)]
    path.with_name("load.csv").write_text("\n".join([header, *rows]))

    def run(work, **when):
        path.write_bytes(original)
        child = children.Process(target=victim.run, args=(work, path, os.environ["VPP_DESK_HOME"]), kwargs=when)
        child.start()
        child.join()
        return child.exitcode

    return run


def state(path):
    """Everything in the file but the times of changes, after the recovery that opening does."""
    files.require_portfolio(path)
    with Portfolio(path) as opened:
        assert opened.conn.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        return _MOMENT.sub("", "\n".join(opened.conn.iterdump())), opened.conn.execute("PRAGMA user_version").fetchone()


@pytest.mark.parametrize("work", victim.WORK)
def test_a_kill_at_any_moment_leaves_the_state_before_or_after(attempt, portfolio, work):
    path = portfolio.path
    rng = random.Random(work)
    before = state(path)
    original = path.read_bytes()
    assert attempt(work) == 0
    after = state(path)
    steps = int(Path(f"{path}.steps").read_text())
    half_written = 0
    assert after != before
    moments = [{"steps": each} for each in rng.sample(range(1, steps), KILLS_IN_THE_WRITE)]
    moments += [{"commit_seconds": rng.uniform(0, 0.002)} for _ in range(KILLS_IN_THE_COMMIT)]
    for moment in moments:
        assert attempt(work, **moment) != 0
        was_touched = path.read_bytes() != original
        found = state(path)
        assert found in (before, after), moment
        half_written += was_touched and found == before
    assert half_written, "no kill left anything to recover from"


@pytest.mark.skipif(sys.platform == "win32", reason="it has no limit on file size; see the test of max_page_count")
@pytest.mark.parametrize("work", victim.WORK)
def test_a_disk_that_fills_refuses_the_work_and_leaves_the_state_before(attempt, portfolio, work):
    before = state(portfolio.path)
    size = portfolio.path.stat().st_size
    for most_bytes in (20_000, size if work in ("import", "migration") else 60_000):  # the journal, then the file
        assert (attempt(work, most_bytes=most_bytes), state(portfolio.path)) == (2, before), most_bytes


def test_a_migration_is_preceded_by_a_backup(attempt, portfolio):
    before = state(portfolio.path)
    assert attempt("migration") == 0
    (backup,) = backups.backups_of(portfolio.path)
    assert (backup.kind, state(backup.path)) == (backups.MIGRATION, before)
