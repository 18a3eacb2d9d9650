"""Works out a check sheet's formulas exactly, as a spreadsheet would with floats."""

import re
from fractions import Fraction

from vpp_desk.core.money import fen, rounded


def check_sheet_fen(blocks):
    total = 0
    for block in blocks:
        for row in block.inputs.rows:
            cells = [
                cell if isinstance(cell, str) or not hasattr(cell, "as_integer_ratio") else Fraction(cell)
                for cell in row
            ]
            names = {"c": cells, "MAX": max, "ROUND": lambda value, places: Fraction(rounded(value, places))}
            for _, formula in block.formulas:
                cells.append(eval(re.sub(r"\{(\d+)\}", r"c[\1]", formula), names))
            total += fen(cells[-1])
    return total
