-- A bid, from draft to result. Cells are JSON, in the stored form of the columns that the round declares.
CREATE TABLE bids (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    round TEXT NOT NULL,
    state TEXT NOT NULL CHECK (state IN ('draft', 'submitted', 'cleared', 'withdrawn')),
    title TEXT NOT NULL,
    month TEXT NOT NULL,
    deadline TEXT,
    saved_at TEXT NOT NULL,
    submitted_at TEXT,
    submitted_by TEXT,
    version INTEGER, -- the change whose data a submitted bid was checked against
    demand TEXT NOT NULL,
    cells TEXT NOT NULL,
    sheets TEXT, -- the bid workbook as it was submitted
    results TEXT, -- as far as they have been typed
    written TEXT -- the keys that the result wrote, by table, so that a corrected result can take them back
);

CREATE TRIGGER bids_stay_as_submitted
BEFORE UPDATE OF round, title, month, deadline, submitted_at, submitted_by, version, demand, cells, sheets ON bids
WHEN old.state <> 'draft' BEGIN
    SELECT RAISE(ABORT, 'a submitted bid is kept as it was');
END;

CREATE TRIGGER bids_are_kept BEFORE DELETE ON bids WHEN old.state <> 'draft' BEGIN
    SELECT RAISE(ABORT, 'a submitted bid is kept as it was');
END;
