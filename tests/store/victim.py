"""Work for a child process that is killed, or runs out of disk, part of the way through."""

import os
import signal
import sys
import threading
from pathlib import Path

from tests.services.month_end import scene
from vpp_desk.cli import cli, importing  # noqa: F401 - imported once, before the children are forked
from vpp_desk.core.findings import Refused
from vpp_desk.core.portfolio_tables import CONTRACTS
from vpp_desk.core.workdays import official_days_off
from vpp_desk.markets.common.catalogue import all_tables
from vpp_desk.services.month_end import closing
from vpp_desk.services.tables.records import save_rows
from vpp_desk.store import files, portfolio
from vpp_desk.store.migrations import migrations
from vpp_desk.store.portfolio import Portfolio

all_tables()  # loaded here, once, and not by every child
official_days_off(2026)


def importing_load(path):
    if status := cli(["import", str(path), str(path.with_name("load.csv"))], standalone_mode=False):
        sys.exit(status)


def editing(path):
    with Portfolio.open(path) as opened:
        old = [CONTRACTS.key_of(row) for row in opened.source().rows(CONTRACTS)]
        save_rows(opened, CONTRACTS, [scene.contract(key[0], start="2026-02-01") for key in old], old)


def migrating(path):
    @migrations()
    def next_format(db):
        db.execute("ALTER TABLE load ADD COLUMN remark TEXT")
        db.execute("UPDATE load SET remark = hex(points)")
        db.execute(f"PRAGMA user_version = {portfolio.FORMAT_VERSION}")

    portfolio.FORMAT_VERSION += 1
    Portfolio.open(path).close()


def closing_july(path):
    with Portfolio.open(path) as opened:
        closing.close_month(opened, scene.SICHUAN, scene.MONTH, scene.CLOSED_AT)


WORK = {"import": importing_load, "edit": editing, "migration": migrating, "closing": closing_july}


def _die():
    os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))  # on Windows this is TerminateProcess


def run(work, path, home, steps=None, commit_seconds=None, most_bytes=None):
    """Dies so many of SQLite's steps into the write, or so long into its commit. If it lives, notes the steps."""
    os.environ["VPP_DESK_HOME"] = home
    connect = files.connect
    taken = 0

    def step(conn):
        nonlocal taken
        taken += conn.in_transaction
        if taken == steps:
            _die()

    def trace(sql):
        if sql == "COMMIT" and commit_seconds is not None:
            threading.Timer(commit_seconds, _die).start()

    def watched(*arguments):
        conn = connect(*arguments)
        conn.execute("PRAGMA cache_size = 2")  # as in a large write, pages reach the file before the commit
        conn.set_progress_handler(lambda: step(conn), 10)
        conn.set_trace_callback(trace)
        return conn

    files.connect = watched
    portfolio._UNSPILLED_PAGES = 2
    portfolio.Portfolio._require_sound = lambda self: None
    if most_bytes:
        import resource

        resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes))
    try:
        WORK[work](path)
    except Refused:
        sys.exit(2)
    Path(f"{path}.steps").write_text(str(taken))
