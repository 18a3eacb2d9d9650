"""Files to checked records and curves: open by content, find the header, map, convert. Nothing here writes.

`files` opens sheets, `reading` works out and converts one sheet, and `batch` joins the sheets of one import.
"""
