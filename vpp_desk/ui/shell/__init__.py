"""The main window, and all that it shows around the pages."""
