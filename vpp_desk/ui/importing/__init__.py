"""The import wizard, the record of imports, and blank templates."""
