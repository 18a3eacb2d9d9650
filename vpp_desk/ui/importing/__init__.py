"""The import wizard and blank templates. Pages reach them through `links`, which loads them on first use."""
