-- A covariate is stored as a level is, and record.targets gives it the measure 'covariate'.

-- What each covariate was worth to each target, in the past that a round knew.
CREATE TABLE record.covariate_gains (
    round_id INTEGER NOT NULL,
    target VARCHAR NOT NULL,
    covariate VARCHAR NOT NULL,
    is_target BOOLEAN NOT NULL, -- the covariate is another target of the source
    period VARCHAR NOT NULL, -- week or month
    verdict VARCHAR NOT NULL, -- helped, no_gain or too_short
    lag INTEGER, -- the periods by which it goes before the target; null unless it helped
    gain DOUBLE, -- the share of the error that it removed; negative if it added some; null if too_short
    periods_tested INTEGER NOT NULL
);
