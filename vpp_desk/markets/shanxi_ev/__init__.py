"""Shanxi's renewables and EV pilot: “新能源+电动汽车”协同互动智慧能源试点建设方案 (2020, expired)."""
