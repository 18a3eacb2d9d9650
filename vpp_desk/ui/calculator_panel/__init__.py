"""The panel that runs any market's calculator, on the calculator page and in the bid wizard."""
