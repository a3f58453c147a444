//! Charts over the time of a session.
