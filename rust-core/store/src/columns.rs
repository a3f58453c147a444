//! How Sinode's types stand in SQL columns.

use jiff::Timestamp;
use rusqlite::{
    ToSql,
    types::{Assign, FromSql, FromSqlError, FromSqlResult, ValueRef},
};
use serde::{Serialize, de::DeserializeOwned};
use sinode_ecg::{Rhythm, RiskGroup};

/// A value kept as JSON text.
pub(crate) struct Json<T>(pub T);

impl<T: Serialize> ToSql for Json<T> {
    fn to_sql(&self, column: Assign<'_>) -> rusqlite::Result<()> {
        let text = serde_json::to_string(&self.0)
            .map_err(|error| rusqlite::Error::ToSqlConversionFailure(error.into()))?;
        column.assign_transient_text(text)
    }
}

impl<T: DeserializeOwned> FromSql for Json<T> {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        let parsed = serde_json::from_str(value.as_str()?);
        parsed.map(Json).map_err(FromSqlError::other)
    }
}

/// A value read from the number or code that stands for it.
pub(crate) struct Column<T>(pub T);

impl FromSql for Column<Timestamp> {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        let time = Timestamp::from_microsecond(value.as_i64()?);
        time.map(Column).map_err(FromSqlError::other)
    }
}

impl FromSql for Column<Rhythm> {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        let rhythm = value.as_str()?.parse();
        rhythm.map(Column).map_err(FromSqlError::other)
    }
}

impl FromSql for Column<RiskGroup> {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        let group = RiskGroup::try_from(u8::column_result(value)?);
        group.map(Column).map_err(FromSqlError::other)
    }
}

/// The value of a [`Column`].
pub(crate) fn get<T>(row: &rusqlite::Row<'_>, name: &str) -> rusqlite::Result<T>
where
    Column<T>: FromSql,
{
    row.get(name).map(|Column(value)| value)
}

/// The value of a [`Json`] column.
pub(crate) fn json<T: DeserializeOwned>(
    row: &rusqlite::Row<'_>,
    name: &str,
) -> rusqlite::Result<T> {
    row.get(name).map(|Json(value)| value)
}
