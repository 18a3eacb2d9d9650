"""Shanxi power response: 山西新型经营主体电力响应交易实施细则, 晋监能市场规〔2025〕1号."""
