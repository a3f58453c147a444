-- How a user is reached.
CREATE TABLE addresses (
    user_id INTEGER NOT NULL REFERENCES users,
    channel TEXT NOT NULL,                        -- sms or webhook
    address TEXT NOT NULL,
    -- Signs a webhook, so it cannot be kept as a hash.
    secret TEXT NOT NULL DEFAULT '',
    -- Whether the receiver has asked for no more.
    gone INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (user_id, channel)
) STRICT;

CREATE TABLE subscriptions (
    patient_id INTEGER NOT NULL REFERENCES patients,
    user_id INTEGER NOT NULL REFERENCES users,
    stage INTEGER NOT NULL,                       -- 0 for the first line, 1 for escalation only
    down_to INTEGER NOT NULL,                     -- the least urgent risk group to be told of
    PRIMARY KEY (patient_id, user_id)
) STRICT;
CREATE INDEX subscriptions_by_user ON subscriptions (user_id);

-- How far each alarm's latest round has gone, and when it goes further, if it does.
CREATE TABLE escalations (
    alarm_id INTEGER PRIMARY KEY REFERENCES alarms ON DELETE CASCADE,
    stage INTEGER NOT NULL,
    due_at INTEGER
) STRICT;
CREATE INDEX escalations_due ON escalations (due_at) WHERE due_at IS NOT NULL;

-- The queue, and the record of what left it. A test has no alarm.
CREATE TABLE notifications (
    id ID,
    message_id TEXT NOT NULL,
    user_id INTEGER NOT NULL REFERENCES users,
    channel TEXT NOT NULL,
    alarm_id INTEGER REFERENCES alarms ON DELETE CASCADE,
    round INTEGER NOT NULL,
    -- Whether it says that nobody has acknowledged.
    escalated INTEGER NOT NULL,
    urgency INTEGER NOT NULL,
    body TEXT NOT NULL,
    queued_at INTEGER NOT NULL,
    state TEXT NOT NULL DEFAULT 'waiting',        -- waiting, sent, failed or dropped
    attempts INTEGER NOT NULL DEFAULT 0,
    -- The next attempt. A sender's lease is this time, moved ahead.
    due_at INTEGER NOT NULL,
    problem TEXT
) STRICT;
CREATE INDEX notifications_by_state ON notifications (state, urgency, id);
CREATE INDEX notifications_by_alarm ON notifications (alarm_id);
CREATE INDEX notifications_by_user ON notifications (user_id, id);
