"""Writes many members' workbooks on every core. This process gathers each statement; others lay it out and save it."""

import multiprocessing
import os
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, as_completed, wait
from concurrent.futures.process import BrokenProcessPool
from itertools import islice
from pathlib import Path

from vpp_desk.core.findings import Finding, Refused
from vpp_desk.core.i18n import language, msg, set_language
from vpp_desk.reports.statements.content import Statement
from vpp_desk.reports.statements.member import member_workbook
from vpp_desk.reports.workbook import Book

Job = tuple[Path, Statement]
Outcome = tuple[Path, Sequence[Finding]]
"""A file, and the reasons why it was not written. There are none if it was."""

FEW = 60
"""Up to here, starting other processes costs more than it saves."""

_JOBS_PER_CHUNK = 8
_MOST_WORKERS = 6


def attempt(path: Path, book: Book) -> Outcome:
    """Saves the workbook without raising a refusal, since one file that is open in Excel must not stop the others."""
    try:
        book.save(path)
    except Refused as refusal:
        return path, refusal.findings
    return path, ()


def _write(jobs: Sequence[Job]) -> list[Outcome]:
    return [attempt(path, member_workbook(statement)) for path, statement in jobs]


def _start_worker(language_code: str) -> None:
    set_language(language_code)
    threading.Thread(target=_leave_with_parent, daemon=True).start()


def _leave_with_parent() -> None:
    """Ends the worker if the program is killed. It would otherwise wait for work for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def write_members(jobs: Iterable[Job], count: int, done: Callable[[Outcome], None]) -> None:
    """Calls `done` for each file. If that raises, no further file is begun, and those under way are finished."""
    workers = min(os.cpu_count() or 1, _MOST_WORKERS)
    if count <= FEW or workers == 1:
        for path, statement in jobs:
            done(attempt(path, member_workbook(statement)))
        return
    # Spawned, as on Windows: forking a process that has Qt's threads is not safe.
    pool = ProcessPoolExecutor(
        max_workers=workers,
        mp_context=multiprocessing.get_context("spawn"),
        initializer=_start_worker,
        initargs=(language(),),
    )
    try:
        for outcome in _outcomes(pool, iter(jobs), ahead=3 * workers):
            done(outcome)
    except BrokenProcessPool as failure:
        raise Refused(msg("Writing stopped unexpectedly, and some statements are missing. Export again.")) from failure
    finally:
        pool.shutdown(cancel_futures=True)


def _outcomes(pool: ProcessPoolExecutor, jobs: Iterator[Job], ahead: int) -> Iterator[Outcome]:
    """Only a few chunks are gathered ahead of the writers, which bounds the memory and makes cancelling prompt."""
    running: set[Future[list[Outcome]]] = set()
    while chunk := list(islice(jobs, _JOBS_PER_CHUNK)):
        running.add(pool.submit(_write, chunk))
        has_room = len(running) < ahead
        finished, running = wait(running, timeout=0 if has_room else None, return_when=FIRST_COMPLETED)
        for future in finished:
            yield from future.result()
    for future in as_completed(running):
        yield from future.result()
