"""`vpp-desk`: a command if the first argument names one, and otherwise the window."""

import atexit
import gc
import io
import sys
from pathlib import Path


def _wants_window(arguments: list[str]) -> bool:
    return not arguments or (
        len(arguments) == 1 and (arguments[0].lower().endswith(".vppdesk") or Path(arguments[0]).is_file())
    )


def main() -> None:
    if getattr(sys, "frozen", False):
        import multiprocessing

        multiprocessing.freeze_support()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a windowed build has no streams
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    arguments = sys.argv[1:]
    if arguments == ["--self-test"]:
        from vpp_desk.ui import self_test

        sys.exit(self_test.run())
    if _wants_window(arguments):
        from vpp_desk.ui.app import run

        sys.exit(run(Path(arguments[0]) if arguments else None))
    from vpp_desk.cli import cli

    atexit.register(gc.freeze)  # or Python spends a fifth of a second looking for cycles as it ends
    cli(prog_name="vpp-desk")


if __name__ == "__main__":
    main()
