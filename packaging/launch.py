"""Sets up VPP Desk in .venv, once, and runs it. Needs only Python 3.11 or later.

python packaging/launch.py                  the window
python packaging/launch.py ARGUMENTS...     any `vpp-desk` command, or a portfolio to open
python packaging/launch.py test [OPTIONS]   the tests
python packaging/launch.py lint             ruff, mypy and the check of the layers
python packaging/launch.py build            the desktop build, in dist/
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

from linux_libraries import ensure_libraries, install_or_advise

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")
CONSTRAINTS = ROOT / "packaging" / "constraints.txt"

TASKS = {
    "test": [["python", "-m", "pytest", "-n", "auto", "--maxprocesses", "4"]],
    "lint": [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"]],
    "build": [["python", "packaging/build.py"]],
}
"""Each is also the name of the extra that it needs."""


def _make_environment() -> None:
    print("正在准备运行环境，仅首次需要几分钟… Setting up; this takes a few minutes, once.", flush=True)
    make = [sys.executable, "-m", "venv", "--clear", str(ENVIRONMENT)]
    # Debian and Ubuntu ship Python without the part that puts pip into an environment.
    lacking = {"apt-get": [f"python3.{sys.version_info.minor}-venv"]}
    if subprocess.call(make) and not (install_or_advise(lacking) and subprocess.call(make) == 0):
        shutil.rmtree(ENVIRONMENT, ignore_errors=True)
        sys.exit(f"无法创建 {ENVIRONMENT}。The environment could not be made.")


def _works() -> bool:
    return PYTHON.exists() and subprocess.call([str(PYTHON), "-c", ""], stderr=subprocess.DEVNULL) == 0


def prepare(extra: str) -> None:
    """Installs again only when the requirements have changed, or the folder has moved."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + CONSTRAINTS.read_bytes() + bytes(ROOT)).hexdigest()
    stamp = ENVIRONMENT / f"installed-{extra or 'app'}"
    if not _works():
        _make_environment()
    elif stamp.exists() and stamp.read_text() == wanted:
        return
    pip = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", "-c", "packaging/constraints.txt"]
    if subprocess.call([*pip, "-e", f".[{extra}]" if extra else "."], cwd=ROOT):
        sys.exit("安装失败，请检查网络后重试。Installing failed; check the network and run this again.")
    stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    task = arguments[0] if arguments and arguments[0] in TASKS else ""
    prepare(task)
    opens_window = not arguments or arguments[0].lower().endswith(".vppdesk") or arguments[0] == "--self-test"
    if sys.platform == "linux" and (opens_window or task in ("test", "build")):
        ensure_libraries()
    if not task:
        return subprocess.call([str(PYTHON), "-m", "vpp_desk", *arguments])
    for program, *options in TASKS[task]:
        if status := subprocess.call([str(SCRIPTS / program), *options, *arguments[1:]], cwd=ROOT):
            return status
    return 0


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036 - this is what tells the user
        sys.exit("需要 Python 3.11 或更高版本。VPP Desk needs Python 3.11 or later.")
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # a Western code page has no Chinese
    sys.exit(main(sys.argv[1:]))
