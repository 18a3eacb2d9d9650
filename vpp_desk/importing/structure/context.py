"""What every step in the work on one sheet is given."""

from dataclasses import dataclass

from vpp_desk.importing.choices import Choices
from vpp_desk.importing.containers.sheets import Sheet, Wanted
from vpp_desk.importing.problems import Problems
from vpp_desk.importing.structure.headers import Header
from vpp_desk.importing.structure.understanding import Understanding


@dataclass(frozen=True, kw_only=True)
class Context:
    sheet: Sheet
    choices: Choices  # what the user said
    seen: Understanding  # what has been worked out so far
    problems: Problems

    def distinct_texts(self, header: Header, at: int) -> list[str]:
        """Every text of one column below the header, at the price of a pass over the sheet."""
        blocks = self.sheet.blocks(Wanted(header.end, header.width, [at]))
        return list(dict.fromkeys(text for block in blocks for text in block.text[at].texts))
