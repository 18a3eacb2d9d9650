"""The demo's data, and the sketch of a what-if."""
