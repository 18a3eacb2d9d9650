"""One column's dates, all read in one order."""

from vpp_desk.importing.cells.stamps import Stamp, date_order, needs_order, parse_stamp
from vpp_desk.importing.choices import Choices
from vpp_desk.importing.containers.sheets import Sheet
from vpp_desk.importing.structure.headers import Header
from vpp_desk.importing.structure.understanding import Understanding


class Dates:
    """The order is settled over whole columns, and only once a date turns up that needs one."""

    def __init__(
        self, sheet: Sheet, header: Header, positions: list[int], choices: Choices, seen: Understanding
    ) -> None:
        self._sheet = sheet
        self._header = header
        self._positions = positions
        self._chosen = choices.date_order
        self._seen = seen

    def stamp(self, text: str) -> Stamp | None:
        if not self._seen.date_order and needs_order(text.strip().split(" ")[0]):
            header = self._header
            texts = [each for at in self._positions for each in self._sheet.distinct(header.end, header.width, at)]
            self._seen.date_order = date_order(texts, self._chosen)
        return parse_stamp(text, self._seen.date_order or "ymd", serials=True)
