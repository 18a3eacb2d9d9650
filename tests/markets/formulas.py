"""Works out a check sheet's formulas."""

import re
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

FUNCTIONS = {
    "IF": lambda test, then, otherwise: then if test else otherwise,
    "ISNUMBER": lambda value: not isinstance(value, Blank),
    "ROUND": lambda value, places: float(Decimal(f"{value:.15g}").quantize(Decimal(10) ** -places, ROUND_HALF_UP)),
    "MIN": min,
    "MAX": max,
}


class Blank(float):
    """An empty cell, which arithmetic takes as 0."""


def recalculated_fen(blocks):
    """As a spreadsheet would: in binary floats."""
    total = 0
    for block in blocks:
        for row in block.inputs.rows:
            cells = [float(v) if isinstance(v, int | Decimal | Fraction) else Blank() for v in row]
            for _, formula in block.formulas:
                cells.append(eval(re.sub(r"\{(\d+)\}", r"cells[\1]", formula), {**FUNCTIONS, "cells": cells}))
            total += round(cells[-1] * 100)
    return total
