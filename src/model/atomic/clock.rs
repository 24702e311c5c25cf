//! The current time and the implicit timezone.

use std::cell::OnceCell;

use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::{Moment, Timezone};
use crate::model::Result;

/// One reading of the machine's clock and zone. Each is taken when first needed, and then stands still.
#[derive(Default)]
pub struct Clock {
    instant: OnceCell<Timestamp>,
    timezone: OnceCell<Timezone>,
}

impl Clock {
    /// What is given is not read from the machine.
    pub fn new(instant: Option<Timestamp>, timezone: Option<Timezone>) -> Self {
        let (instant, timezone) = (instant.map(OnceCell::from), timezone.map(OnceCell::from));
        Self { instant: instant.unwrap_or_default(), timezone: timezone.unwrap_or_default() }
    }

    /// The timezone of the moments that have none.
    pub fn timezone(&self) -> Timezone {
        *self.timezone.get_or_init(|| {
            let offset = TimeZone::system().to_offset(self.instant());
            Timezone::from_minutes((offset.seconds() / 60).into()).unwrap_or(Timezone::UTC)
        })
    }

    pub fn now(&self) -> Result<Moment> {
        Moment::from_instant(self.instant().as_nanosecond(), self.timezone())
    }

    fn instant(&self) -> Timestamp {
        *self.instant.get_or_init(Timestamp::now)
    }
}
