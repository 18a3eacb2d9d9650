"""设置: the operator, rule parameters and readings, the calendar, and backups."""
