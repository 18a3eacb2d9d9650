"""Widgets that read and write through a session: pages and tabs, tables of results, and forms that save."""
