import pytest

from vpp_desk.reports.statements.capitals import in_capitals


@pytest.mark.parametrize(
    ("fen", "words"),
    [
        (0, "零元整"),
        (5, "伍分"),
        (50, "伍角整"),
        (1000, "壹拾元整"),
        (140950, "壹仟肆佰零玖元伍角整"),
        (600714, "陆仟零柒元壹角肆分"),
        (32504, "叁佰贰拾伍元零肆分"),
        (10700053, "壹拾万柒仟元伍角叁分"),
        (100050000, "壹佰万零伍佰元整"),
        (10000000100, "壹亿零壹元整"),
        (10100000000, "壹亿零壹佰万元整"),
        (-12345, "负壹佰贰拾叁元肆角伍分"),
    ],
)
def test_amounts_in_capitals(fen, words):
    assert in_capitals(fen) == words
