"""The detail and check grids of a statement."""
