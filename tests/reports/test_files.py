import errno
from pathlib import Path

import pytest

from vpp_desk.core.findings import Refused
from vpp_desk.reports.files import safe_name, written_whole


@pytest.mark.parametrize(
    ("text", "name"),
    [("a/b:c", "a_b_c"), ("..", "_"), ("../x", "_x"), ("NUL", "_NUL"), ("con.txt", "_con.txt"), ("甲. ", "甲")],
)
def test_names_are_safe_on_windows(text, name):
    assert safe_name(text) == name


def test_a_long_name_is_cut_between_characters():
    assert safe_name("a" + "长" * 300) == "a" + "长" * 49


@pytest.mark.parametrize(
    ("failure", "words"), [(PermissionError(errno.EACCES, ""), "Excel"), (OSError(errno.ENOSPC, ""), "磁盘已满")]
)
def test_a_failed_write_leaves_the_old_file_alone(tmp_path, monkeypatch, failure, words):
    def fail(*_):
        raise failure

    target = tmp_path / "a.xlsx"
    target.write_text("old")
    monkeypatch.setattr(Path, "replace", fail)
    with pytest.raises(Refused, match=words), written_whole(target) as temporary:
        temporary.write_text("new")
    assert [(path.name, path.read_text()) for path in tmp_path.glob("*.xlsx")] == [("a.xlsx", "old")]
