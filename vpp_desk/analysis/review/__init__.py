"""How members performed, and how sound their load and baselines are."""
