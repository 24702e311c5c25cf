//! The current time and the implicit timezone.

use std::cell::OnceCell;
use std::sync::Arc;

use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::{Moment, Timezone};
use crate::model::Result;

/// When daylight saving time starts and ends if `TZ` does not say. POSIX leaves it open; this is glibc's choice.
const DEFAULT_RULE: &str = "M3.2.0,M11.1.0";

type Warn = Arc<dyn Fn(&str) + Send + Sync>;

/// One reading of the machine's clock and zone. Each is taken when first needed, and then stands still.
#[derive(Default)]
pub struct Clock {
    instant: OnceCell<Timestamp>,
    timezone: OnceCell<Timezone>,
    warn: Option<Warn>,
}

impl Clock {
    /// What is given is not read from the machine.
    pub fn new(instant: Option<Timestamp>, timezone: Option<Timezone>) -> Self {
        let (instant, timezone) = (instant.map(OnceCell::from), timezone.map(OnceCell::from));
        Self { instant: instant.unwrap_or_default(), timezone: timezone.unwrap_or_default(), warn: None }
    }

    /// This clock, telling `warn` if it cannot use the machine's zone.
    pub fn warning(self, warn: Warn) -> Self {
        Self { warn: Some(warn), ..self }
    }

    /// The timezone of the moments that have none.
    pub fn timezone(&self) -> Timezone {
        *self.timezone.get_or_init(|| {
            machine_timezone(self.instant()).unwrap_or_else(|problem| {
                self.warn.iter().for_each(|warn| warn(&format!("{problem}, so the implicit timezone is UTC")));
                Timezone::UTC
            })
        })
    }

    pub fn now(&self) -> Result<Moment> {
        Moment::from_instant(self.instant().as_nanosecond(), self.timezone())
    }

    fn instant(&self) -> Timestamp {
        *self.instant.get_or_init(Timestamp::now)
    }
}

fn machine_timezone(instant: Timestamp) -> Result<Timezone, String> {
    let zone = match (TimeZone::try_system(), std::env::var_os("TZ")) {
        (Ok(zone), _) => zone,
        // A machine that names no zone keeps UTC.
        (Err(_), None) => TimeZone::UTC,
        (Err(_), Some(value)) => value
            .to_str()
            .and_then(lenient_zone)
            .ok_or_else(|| format!("TZ={} is neither an installed time zone nor a POSIX rule", value.display()))?,
    };
    let offset = zone.to_offset(instant);
    Timezone::from_minutes((offset.seconds() / 60).into())
        .ok_or_else(|| format!("the machine's time zone has the offset {offset}, which is more than 14 hours"))
}

/// The values of `TZ` that the C library takes and jiff does not.
fn lenient_zone(value: &str) -> Option<TimeZone> {
    let value = value.strip_prefix(':').unwrap_or(value).trim_end_matches(',');
    // These folders hold the same zones again, without and with leap seconds.
    let name = ["posix/", "right/"].iter().find_map(|folder| value.strip_prefix(folder)).unwrap_or(value);
    let with_rule = |_| TimeZone::posix(&format!("{value},{DEFAULT_RULE}"));
    TimeZone::get(name).or_else(|_| TimeZone::posix(value)).or_else(with_rule).ok()
}
