"""The settlement page: the ledger, reconciliation and closing."""
