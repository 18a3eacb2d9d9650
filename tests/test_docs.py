import os
import re
import shlex
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote

import pytest

from tests import table_reference
from vpp_desk.cli import COMMANDS

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def links(page):
    targets = re.findall(r"\]\(([^)#]+)[^)]*\)", page.read_text(encoding="utf-8"))
    return {(page.parent / unquote(target)).resolve() for target in targets if "://" not in target}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_and_picture_exists(page):
    assert [target for target in links(page) if not target.exists()] == []


def test_every_page_and_picture_is_linked():
    assert {*PAGES[1:], *(ROOT / "docs" / "images").iterdir()} - {
        each for page in PAGES for each in links(page)
    } == set()


def test_the_page_of_tables_is_as_they_are_declared():
    assert table_reference.PAGE.read_text(encoding="utf-8") == table_reference.page()


def test_every_command_is_described_and_the_examples_run(tmp_path):
    text = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    assert [name for name in COMMANDS if f"| `{name} FILE" not in text] == []
    shell, python = (re.search(f"```{kind}\n(.*?)```", text, re.DOTALL)[1] for kind in ("sh", "python"))
    for arguments in [*(["-m", "vpp_desk", *shlex.split(line)[1:]] for line in shell.splitlines()), ["-c", python]]:
        environment = {**os.environ, "PYTHONPATH": str(ROOT)}
        done = subprocess.run([sys.executable, *arguments], cwd=tmp_path, env=environment, capture_output=True)
        assert (done.returncode, bool(done.stdout)) == (0, True), done.stderr.decode()
