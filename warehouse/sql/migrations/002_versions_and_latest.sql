-- The rounds are copied rather than altered: DuckDB cannot commit several ALTERs of a table that has rows.

ALTER TABLE record.rounds RENAME TO earlier_rounds;

CREATE TABLE record.rounds (
    round_id INTEGER NOT NULL,
    source VARCHAR NOT NULL,
    kind VARCHAR NOT NULL, -- live, backtest or warmup
    release_id INTEGER NOT NULL,
    as_of DATE NOT NULL,
    origin DATE NOT NULL,
    saw_revised_data BOOLEAN NOT NULL,
    regions VARCHAR[], -- null for all
    models VARCHAR[] NOT NULL,
    version VARCHAR NOT NULL, -- of the code
    replayed BOOLEAN NOT NULL, -- one of the weeks before a first round, for which the learners train briefly
    replaces_up_to INTEGER NOT NULL -- a redone backtest replaces the backtests up to this round_id
);

-- Every round of format 1 was made by release 1.0.0, with full training.
INSERT INTO record.rounds SELECT *, '1.0.0', false, 0 FROM record.earlier_rounds ORDER BY round_id;

DROP TABLE record.earlier_rounds;

-- What the newest release that has been forecast made of each series. It is derived from rounds and fits.
CREATE TABLE record.latest_fits (
    series_id INTEGER NOT NULL,
    model VARCHAR NOT NULL,
    origin DATE NOT NULL,
    ok BOOLEAN NOT NULL
);

ALTER TABLE record.series DROP COLUMN newest_origin;
