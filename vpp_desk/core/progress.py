"""How long work reports progress and learns that it was cancelled."""

from collections.abc import Callable

Progress = Callable[[int, int], None]
"""Called with (done, total). It raises `Cancelled` once the user has asked to stop."""


class Cancelled(Exception):
    pass


def silent(done: int, total: int) -> None:
    """Progress that nobody watches."""
