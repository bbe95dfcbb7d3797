-- The code that made each round. Every round of format 1 was made by release 1.0.0.
ALTER TABLE record.rounds ADD COLUMN version VARCHAR DEFAULT '1.0.0';

-- Whether the round was one of the weeks before a first refresh or a backtest, for which the learners train briefly.
ALTER TABLE record.rounds ADD COLUMN replayed BOOLEAN DEFAULT false;

-- A backtest that is redone replaces the backtests up to this round_id, and learns nothing from those rounds.
ALTER TABLE record.rounds ADD COLUMN replaces_up_to INTEGER DEFAULT 0;

-- What the newest release that has been forecast made of each series. It is derived from rounds and fits.
CREATE TABLE record.latest_fits (
    series_id INTEGER NOT NULL,
    model VARCHAR NOT NULL,
    origin DATE NOT NULL,
    ok BOOLEAN NOT NULL
);

ALTER TABLE record.series DROP COLUMN newest_origin;
