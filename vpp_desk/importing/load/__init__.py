"""Turning a sheet of meter data into curves of 96 points of kW."""
