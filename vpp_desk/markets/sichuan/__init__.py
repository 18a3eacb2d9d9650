"""Sichuan's market-based demand response (川发改能源〔2026〕232号): day-ahead, emergency and monthly reserve."""
