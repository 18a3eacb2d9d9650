from vpp_desk.core.grids import Field
from vpp_desk.markets.common.statement import cell_of, member_price_formula


def test_a_formula_names_a_cell_by_its_columns_place():
    assert cell_of(Field("Price", 4), [Field("Account"), Field("Price", 4)]) == "{1}"


def test_the_members_price_is_the_floor_and_a_share_of_what_is_above_it():
    formula = member_price_formula(floor=0, gain_pct=1, market=2)
    assert formula.format("A1", "B1", "C1") == "A1+MAX(C1-A1,0)*B1/100"
