"""The workbooks of reconciliation and appeal."""
