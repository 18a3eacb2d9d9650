"""工作台: what is due, what blocks settlement, and the month so far."""
