//! Where the patient is.

use std::{fmt, str::FromStr};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

/// A point on the earth in WGS 84 degrees, written and parsed as `LAT,LON`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Coordinates {
    latitude: f64,
    longitude: f64,
}

/// Numbers or text that name no point on the earth. It never repeats them, since errors are logged.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "a position is LAT,LON in degrees, with latitude within ±90 and longitude within ±180, such as 43.3183,-1.9812"
)]
#[non_exhaustive]
pub struct InvalidCoordinates;

impl Coordinates {
    /// Checks that the point exists.
    pub fn new(latitude: f64, longitude: f64) -> Result<Self, InvalidCoordinates> {
        if latitude.abs() <= 90.0 && longitude.abs() <= 180.0 {
            Ok(Self {
                latitude,
                longitude,
            })
        } else {
            Err(InvalidCoordinates)
        }
    }

    /// Degrees north.
    pub fn latitude(self) -> f64 {
        self.latitude
    }

    /// Degrees east.
    pub fn longitude(self) -> f64 {
        self.longitude
    }
}

impl fmt::Display for Coordinates {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", self.latitude, self.longitude)
    }
}

impl FromStr for Coordinates {
    type Err = InvalidCoordinates;

    fn from_str(text: &str) -> Result<Self, InvalidCoordinates> {
        let degrees = |part: &str| part.trim().parse().map_err(|_| InvalidCoordinates);
        let (latitude, longitude) = text.split_once(',').ok_or(InvalidCoordinates)?;
        Self::new(degrees(latitude)?, degrees(longitude)?)
    }
}

impl TryFrom<String> for Coordinates {
    type Error = InvalidCoordinates;

    fn try_from(text: String) -> Result<Self, InvalidCoordinates> {
        text.parse()
    }
}

impl From<Coordinates> for String {
    fn from(coordinates: Coordinates) -> String {
        coordinates.to_string()
    }
}

/// A position fix.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Position {
    /// Where.
    pub coordinates: Coordinates,
    /// The radius of uncertainty in metres, if known.
    pub accuracy_m: Option<f64>,
    /// When it was taken, if known.
    pub fixed_at: Option<Timestamp>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn coordinates_are_read_and_written_as_lat_lon() {
        let point: Coordinates = "-33.8688, 151.2093".parse().unwrap();
        assert_eq!(point.to_string(), "-33.8688,151.2093");
    }

    #[test]
    fn points_that_are_not_on_the_earth_are_refused() {
        for text in ["91,0", "0,181", "NaN,0", "43,31,1,98", "43.3", ""] {
            assert!(text.parse::<Coordinates>().is_err(), "{text}");
        }
    }
}
