-- Every write is one change. A row names the change that wrote it; a superseded row moves to its table's history.
CREATE TABLE changes (
    id INTEGER PRIMARY KEY,
    at TEXT NOT NULL,
    user TEXT NOT NULL,
    action TEXT NOT NULL,
    note TEXT NOT NULL
);

-- Drafts, saved mappings and other things that no result depends on, as JSON.
CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);

-- `points` is 96 little-endian integers of 0.0001 kW, 32 bits wide if they fit and else 64; the lowest is "missing".
CREATE TABLE load (
    day TEXT NOT NULL,
    account TEXT NOT NULL,
    change_id INTEGER NOT NULL,
    missing INTEGER NOT NULL,
    spread INTEGER NOT NULL,
    points BLOB NOT NULL,
    UNIQUE (day, account)
);
CREATE TABLE load_history (
    day TEXT NOT NULL,
    account TEXT NOT NULL,
    change_id INTEGER NOT NULL,
    missing INTEGER NOT NULL,
    spread INTEGER NOT NULL,
    points BLOB NOT NULL,
    replaced_by INTEGER NOT NULL
);
CREATE INDEX load_history_by_change ON load_history (replaced_by);
CREATE INDEX load_history_by_key ON load_history (day, account);
CREATE TRIGGER load_updated AFTER UPDATE ON load WHEN old.change_id <> new.change_id BEGIN
    INSERT INTO load_history VALUES (old.day, old.account, old.change_id, old.missing, old.spread, old.points, new.change_id);
END;
CREATE TRIGGER load_deleted AFTER DELETE ON load WHEN old.change_id <> (SELECT max(id) FROM changes) BEGIN
    INSERT INTO load_history VALUES (old.day, old.account, old.change_id, old.missing, old.spread, old.points, (SELECT max(id) FROM changes));
END;

-- Accounts that have load. One that is not in `accounts` is incomplete.
CREATE TABLE load_accounts (account TEXT PRIMARY KEY) WITHOUT ROWID;
