from dataclasses import dataclass

import pytest

from vpp_desk.core.typed_rows import as_record


@dataclass(frozen=True)
class Award:
    award_kw: int
    price: int | None = None


def test_fields_are_filled_by_name_and_other_columns_are_passed_over():
    assert as_record(Award, {"note": "x", "price": 2, "award_kw": 500}) == Award(500, 2)


def test_a_column_that_is_absent_needs_a_default():
    assert as_record(Award, {"award_kw": 500}) == Award(500)
    with pytest.raises(TypeError, match="award_kw"):
        as_record(Award, {"price": 2})
