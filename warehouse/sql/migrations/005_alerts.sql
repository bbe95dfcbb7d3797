-- The config's rules as the last run found them. Only a faulty one can lack its source, target, basis and chance.
CREATE TABLE record.alert_rules (
    rule VARCHAR NOT NULL,
    source VARCHAR,
    target VARCHAR,
    regions VARCHAR[], -- codes; null for all
    basis VARCHAR, -- number, per_100k or usual
    above DOUBLE,
    chance DOUBLE,
    problem VARCHAR, -- why it is not checked
    inputs VARCHAR, -- a digest of what else its alerts rest on, so that they are made again when it changes
    round_id INTEGER NOT NULL -- the source's last round that has been checked
);

-- Derived from the rules and the forecasts that are shown. Without a threshold there is no chance, and no alert.
CREATE TABLE record.alerts (
    series_id INTEGER NOT NULL,
    rule VARCHAR NOT NULL,
    round_id INTEGER NOT NULL,
    model VARCHAR NOT NULL,
    origin DATE NOT NULL,
    horizon INTEGER NOT NULL,
    target_date DATE NOT NULL,
    median DOUBLE NOT NULL,
    is_reported BOOLEAN NOT NULL, -- the median is the reported figure, and nothing more is awaited
    threshold DOUBLE,
    chance DOUBLE,
    raised BOOLEAN NOT NULL
);

-- One row from when a live forecast raises a rule for a series until that has been told and has cleared.
CREATE TABLE record.alert_notices (
    series_id INTEGER NOT NULL,
    rule VARCHAR NOT NULL,
    raised_as_of DATE NOT NULL,
    raised_until DATE NOT NULL, -- the last day that the last forecast which raised it reached
    state VARCHAR NOT NULL, -- raised, silent or cleared
    sentence VARCHAR NOT NULL,
    urgency DOUBLE NOT NULL, -- orders a message
    tries INTEGER NOT NULL,
    sent_at TIMESTAMP
);
