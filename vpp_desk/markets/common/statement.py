"""Formulas that several markets' check sheets hold."""


def member_price_formula(floor: int, gain_pct: int, market: int) -> str:
    """For a check sheet whose row has these cells. α is written as 0 under a fixed price."""
    return f"{{{floor}}}+MAX({{{market}}}-{{{floor}}},0)*{{{gain_pct}}}/100"
