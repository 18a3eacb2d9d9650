"""Money, curves, calendar, tables, ledger, explanations and findings: what every market is built from."""
