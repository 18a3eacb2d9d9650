"""The sheets of one import together: a repeated row counts once, and one key with two values is refused."""

from vpp_desk.importing.batch.load_index import LoadRows
from vpp_desk.importing.batch.whole import Batch

__all__ = ["Batch", "LoadRows"]
