"""The four stages of trading (Art. 19–24)."""
