"""The screen that runs any market's calculators and clearing simulators."""
