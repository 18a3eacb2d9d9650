"""The load page: what has been imported, what looks wrong, and correcting it."""
