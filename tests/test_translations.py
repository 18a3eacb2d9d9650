import runpy
from pathlib import Path


def test_every_text_has_one_chinese_translation():
    tool = runpy.run_path(str(Path(__file__).parents[1] / "packaging" / "translations.py"))
    assert tool["problems"]() == []
