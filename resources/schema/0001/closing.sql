-- An edition of a closed month: revision 0 is the closing, and 1, 2… are its corrections.
-- Its inputs are the portfolio as it was after the change `inputs_version`.
-- `rules` (parameters, readings and calendar) and `summary` (event days, findings, estimates, margins) are JSON.
CREATE TABLE closings (
    id INTEGER PRIMARY KEY,
    market TEXT NOT NULL,
    month TEXT NOT NULL,
    revision INTEGER NOT NULL,
    change_id INTEGER NOT NULL REFERENCES changes (id),
    inputs_version INTEGER NOT NULL,
    closed_at TEXT NOT NULL,
    language TEXT NOT NULL,
    release TEXT NOT NULL,
    rules TEXT NOT NULL,
    summary TEXT NOT NULL,
    UNIQUE (market, month, revision)
);

CREATE TABLE closed_lines (
    closing_id INTEGER NOT NULL REFERENCES closings (id),
    party TEXT NOT NULL,
    day TEXT NOT NULL,
    item TEXT NOT NULL,
    amount_fen INTEGER NOT NULL,
    PRIMARY KEY (closing_id, party, day, item)
) WITHOUT ROWID;

-- A statement stands in the edition that issued it and in later ones, until another `replaces` it.
-- `parties` and `changes` are JSON.
CREATE TABLE closed_statements (
    number TEXT PRIMARY KEY,
    closing_id INTEGER NOT NULL REFERENCES closings (id),
    member_key TEXT NOT NULL,
    member TEXT NOT NULL,
    parties TEXT NOT NULL,
    total_fen INTEGER NOT NULL,
    replaces TEXT NOT NULL,
    changes TEXT NOT NULL
) WITHOUT ROWID;
CREATE INDEX closed_statements_by_closing ON closed_statements (closing_id);

-- A statement's explanations, details and check sheet as they were issued: JSON, compressed with zlib.
CREATE TABLE closed_workings (number TEXT PRIMARY KEY REFERENCES closed_statements (number), workings BLOB NOT NULL);

-- For a market that ignores late meter corrections: the days whose load a closing holds as it was, and, as JSON,
-- the accounts that it read on each.
CREATE TABLE held_days (
    closing_id INTEGER NOT NULL REFERENCES closings (id),
    day TEXT NOT NULL,
    accounts TEXT NOT NULL,
    PRIMARY KEY (closing_id, day)
);
