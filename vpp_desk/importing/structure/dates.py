"""The dates of one sheet, all read in one order."""

from vpp_desk.importing.cells.stamps import Stamp, date_order, day_part, needs_order, parse_stamp
from vpp_desk.importing.structure.context import Context
from vpp_desk.importing.structure.headers import Header


class Dates:
    """The order is settled over whole columns, and only once a date turns up that needs one."""

    def __init__(self, context: Context, header: Header, positions: list[int]) -> None:
        self._context = context
        self._header = header
        self._positions = positions

    def stamp(self, text: str) -> Stamp | None:
        seen = self._context.seen
        if not seen.date_order and needs_order(day_part(text)):
            seen.date_order = self._settle_order()
        return parse_stamp(text, seen.date_order or "ymd", serials=True)

    def _settle_order(self) -> str:
        texts = [text for at in self._positions for text in self._context.distinct_texts(self._header, at)]
        return date_order(texts, self._context.choices.date_order)
