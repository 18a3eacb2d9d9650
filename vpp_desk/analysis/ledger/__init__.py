"""A month's ledger in words and tables, for screens and workbooks alike."""
