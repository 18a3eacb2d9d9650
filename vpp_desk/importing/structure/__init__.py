"""What tables and load have in common around their data: titles, headers, totals and remarks."""
