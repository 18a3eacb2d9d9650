"""How much one file may hold. The usual load file is 1,000 accounts × 61 days: 43 MB and 61,000 rows."""

from vpp_desk.core.findings import Refused, error
from vpp_desk.core.i18n import msg

MEGABYTE = 2**20
FILE_BYTES = 1024 * MEGABYTE
UNPACKED_BYTES = 3072 * MEGABYTE
PACKING_RATIO = 200  # real workbooks pack about tenfold
ROWS = 20_000_000
COLUMNS = 16_384
CELLS = 80_000_000  # of a sheet that is held in memory whole: a workbook's or a web page's
MULTIPLIER = 10**8
PROBLEMS = 2_000  # listed for one sheet; the rest are counted


def check_size(size: int) -> None:
    if size > FILE_BYTES:
        cause = msg(
            "The file has {size} MB, above the limit of {limit} MB; split it",
            size=size // MEGABYTE,
            limit=FILE_BYTES // MEGABYTE,
        )
        raise Refused(error("too-large", cause))


def check_unpacked(size: int, packed: int) -> None:
    limit = min(UNPACKED_BYTES, max(100 * MEGABYTE, packed * PACKING_RATIO))
    if size > limit:
        cause = msg(
            "The workbook unpacks to {size} MB, above the limit of {limit} MB; split it or save it as CSV",
            size=size // MEGABYTE,
            limit=limit // MEGABYTE,
        )
        raise Refused(error("too-large", cause))


def check_rows(rows: int) -> None:
    if rows > ROWS:
        cause = msg("The file has more than {limit} rows; split it", limit=f"{ROWS:,}")
        raise Refused(error("too-large", cause))


def check_extent(rows: int, columns: int) -> None:
    if rows * columns > CELLS or columns > COLUMNS:
        cause = msg(
            "The sheet reaches to row {rows} and column {columns}, which is more than can be read; "
            "delete stray cells or split it",
            rows=rows,
            columns=columns,
        )
        raise Refused(error("too-large", cause))
