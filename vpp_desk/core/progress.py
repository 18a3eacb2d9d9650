"""How long work reports progress and learns that it was cancelled."""

from collections.abc import Callable

Progress = Callable[[int, int], None]
"""Called with (done, total). It raises `Cancelled` once the user has asked to stop."""


class Cancelled(Exception):
    pass


def silent(done: int, total: int) -> None:
    """Progress that nobody watches."""


def share(progress: Progress, number: int, count: int) -> Progress:
    """The progress of one of `count` equal parts of the work, numbered from 0."""
    return lambda done, total: progress(number * 1000 + done * 1000 // max(total, 1), count * 1000)
