//! What goes into SQL as a parameter, and comes out in a row.

use std::borrow::Cow;

use jiff::Timestamp;

use crate::Error;

/// A value, or NULL of a type, which PostgreSQL needs to know.
#[derive(Clone, Debug)]
pub(crate) enum Value<'a> {
    Integer(Option<i64>),
    Real(Option<f64>),
    Text(Option<Cow<'a, str>>),
    Blob(Option<Cow<'a, [u8]>>),
}

/// A statement's parameters.
macro_rules! args {
    ($($value:expr),* $(,)?) => { &[$($crate::store::Value::from($value)),*] };
}
pub(crate) use args;

macro_rules! into_value {
    ($($type:ty => $variant:ident($convert:expr),)*) => {$(
        impl<'a> From<Option<$type>> for Value<'a> {
            fn from(value: Option<$type>) -> Self {
                Self::$variant(value.map($convert))
            }
        }

        impl<'a> From<$type> for Value<'a> {
            fn from(value: $type) -> Self {
                Some(value).into()
            }
        }
    )*};
}

into_value! {
    i64 => Integer(i64::from),
    i32 => Integer(i64::from),
    u32 => Integer(i64::from),
    u8 => Integer(i64::from),
    bool => Integer(i64::from),
    Timestamp => Integer(Timestamp::as_millisecond),
    f64 => Real(f64::from),
    &'a str => Text(text),
    &'a String => Text(|value| text(value)),
    String => Text(|value| text(&value).into_owned().into()),
    &'a [u8] => Blob(Cow::from),
    &'a [u8; 32] => Blob(|value| value.as_slice().into()),
}

/// PostgreSQL's text cannot hold NUL, and both stores should keep the same.
fn text(value: &str) -> Cow<'_, str> {
    match value.contains('\0') {
        true => value.replace('\0', "\u{2400}").into(),
        false => value.into(),
    }
}

/// What a column can be read as.
pub(crate) trait FromValue: Sized {
    fn from_value(value: &Value) -> Option<Self>;
}

macro_rules! from_value {
    ($($type:ty: $variant:ident($value:ident) => $convert:expr,)*) => {$(
        impl FromValue for $type {
            fn from_value(value: &Value) -> Option<Self> {
                match value {
                    Value::$variant(Some($value)) => $convert,
                    _ => None,
                }
            }
        }
    )*};
}

from_value! {
    i64: Integer(value) => Some(*value),
    u32: Integer(value) => (*value).try_into().ok(),
    bool: Integer(value) => Some(*value != 0),
    Timestamp: Integer(value) => Timestamp::from_millisecond(*value).ok(),
    String: Text(value) => Some(value.to_string()),
    Vec<u8>: Blob(value) => Some(value.to_vec()),
}

impl FromValue for f64 {
    fn from_value(value: &Value) -> Option<Self> {
        match *value {
            Value::Real(value) => value,
            // SQLite gives the 0 of `coalesce(seconds, 0)` as an integer.
            Value::Integer(value) => value.map(|value| value as Self),
            _ => None,
        }
    }
}

impl<T: FromValue> FromValue for Option<T> {
    fn from_value(value: &Value) -> Option<Self> {
        match value {
            Value::Integer(None) | Value::Real(None) | Value::Text(None) | Value::Blob(None) => {
                Some(None)
            }
            value => T::from_value(value).map(Some),
        }
    }
}

pub(crate) struct Row<'a> {
    database: &'a str,
    values: Vec<Value<'static>>,
}

impl<'a> Row<'a> {
    pub(super) fn new(database: &'a str, values: Vec<Value<'static>>) -> Self {
        Self { database, values }
    }

    /// A column, counted from 0.
    pub fn get<T: FromValue>(&self, column: usize) -> Result<T, Error> {
        self.values
            .get(column)
            .and_then(T::from_value)
            .ok_or_else(|| {
                let wanted = std::any::type_name::<T>();
                let problem = format!("column {column} of a row is no {wanted}; restore a backup");
                super::failed(self.database, problem)
            })
    }
}
