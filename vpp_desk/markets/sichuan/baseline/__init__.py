"""The baseline (§7)."""
