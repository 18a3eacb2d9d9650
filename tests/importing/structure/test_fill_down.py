from vpp_desk.importing.containers.sheets import Coded
from vpp_desk.importing.structure.fill_down import FillDown


def filled(fill_down, texts):
    return fill_down.fill(Coded.of(texts)).cells().tolist()


def test_a_blank_takes_the_text_above_it_across_blocks():
    fill_down = FillDown()
    assert filled(fill_down, ["", "a", " ", "b", ""]) == ["", "a", "a", "b", "b"]
    assert filled(fill_down, []) == []
    assert filled(fill_down, ["", "c"]) == ["b", "c"]
