"""Charts. Importing a module here imports pyqtgraph, so pages do it when they are first shown."""
