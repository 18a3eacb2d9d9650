"""The money, section by section (§8)."""
