"""The workbooks of a settled month: one for each member, and the operator's own."""
