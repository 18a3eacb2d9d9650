"""Reconciling, appealing, closing and correcting a month."""
