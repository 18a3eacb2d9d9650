"""The market's side: demand, clearing, and who bears the cost."""
