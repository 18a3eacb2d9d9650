"""Whether a sheet holds load, where its header is, and which columns say whose load it is and when."""
