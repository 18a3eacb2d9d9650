from fractions import Fraction

from tests.markets.mengxi.build import responding, settle


def test_all_effective_energy_is_exempt_also_beyond_the_award():
    assert settle(responding(500)).details(["A"])[-1].rows[0] == ["A", Fraction(1, 2)]
