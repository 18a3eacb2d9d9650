-- One row for each import. `undone_by` is the change that took it back.
CREATE TABLE imports (
    change_id INTEGER PRIMARY KEY REFERENCES changes (id),
    new INTEGER NOT NULL,
    changed INTEGER NOT NULL,
    unchanged INTEGER NOT NULL,
    undone_by INTEGER REFERENCES changes (id)
);

-- The sheets that it read. `digest` is the SHA-256 of the sheet's file.
CREATE TABLE import_sheets (
    change_id INTEGER NOT NULL REFERENCES imports (change_id),
    file TEXT NOT NULL,
    sheet TEXT NOT NULL,
    digest TEXT NOT NULL,
    table_name TEXT NOT NULL,
    records INTEGER NOT NULL
);
