//! Who is monitored, and with what.

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

/// The person who wears the sensor. Every field is optional: an alarm never waits for a form.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Patient {
    /// The identifier that the clinic uses.
    pub id: Option<String>,
    /// The full name.
    pub name: Option<String>,
    /// The sex.
    pub sex: Option<Sex>,
    /// The date of birth.
    pub birth_date: Option<Date>,
    /// The home address.
    pub address: Option<String>,
    /// The number on which the center can call.
    pub phone: Option<String>,
}

/// A patient's sex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Sex {
    /// Female.
    Female,
    /// Male.
    Male,
    /// Neither.
    Other,
}

/// The sensor, as far as it has described itself.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Device {
    /// Its serial number or device id.
    pub id: Option<String>,
    /// Its maker.
    pub manufacturer: Option<String>,
    /// Its model.
    pub model: Option<String>,
    /// Its firmware release.
    pub firmware: Option<String>,
}
