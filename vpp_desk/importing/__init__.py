"""From the files that people hold to checked records: read, find the header, map, convert."""
