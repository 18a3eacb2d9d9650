-- The few days that are not whole, so that the coverage map need not read every day's points.
CREATE INDEX load_flawed ON load (day) WHERE missing > 0 OR spread;
