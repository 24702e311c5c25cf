//! The map of options that the `fuzzy:` functions take. All take the same names, so that one map can serve them all.

use super::binding::FromValue;
use super::options::option;
use crate::fuzzy::{Metric, Options, Unit};
use crate::model::{AtomicType, Error, Map, Occurrence, Result, Sequence, Text};

const OPTION_NAMES: [&str; 10] = [
    "metric",
    "max",
    "weights",
    "limit",
    "min-similarity",
    "ignore-case",
    "ignore-accents",
    "normalize",
    "normalize-space",
    "unit",
];
/// Those that only `link` and `duplicates` read.
const LINK_OPTION_NAMES: [&str; 5] = ["one-to-one", "on", "on-right", "block", "block-right"];

impl FromValue for Options {
    fn from_value(value: Sequence) -> Result<Self> {
        Option::<Map>::from_value(value)?.as_ref().map_or(Ok(Self::new()), read_options)
    }
}

pub fn read_options(map: &Map) -> Result<Options> {
    let mut options = Options::new();
    for (key, _) in map.iter() {
        let flag = |name| option(map, name, AtomicType::Boolean, Occurrence::One).map(|flag| flag == Some(true));
        options = match key.as_text().map(Text::as_str) {
            Some(name @ "max") => bound(map, name)?.map_or(options, |max| options.max(max)),
            Some(name @ "limit") => bound(map, name).map(|_| options)?,
            Some("min-similarity") => min_similarity(map).map(|_| options)?,
            Some(name @ "ignore-case") => options.ignore_case(flag(name)?),
            Some(name @ "normalize") => options.normalize(flag(name)?),
            Some(name @ "ignore-accents") => options.ignore_accents(flag(name)?),
            Some(name @ "normalize-space") => options.normalize_space(flag(name)?),
            Some("metric") => options.metric(metric(map)?),
            Some("unit") => options.unit(unit(map)?),
            Some("weights") => {
                weights(map).map(|[insert, delete, substitute]| options.weights(insert, delete, substitute))?
            }
            Some(name) if LINK_OPTION_NAMES.contains(&name) => options,
            _ => {
                return Err(Error::dynamic("FORG0001", format!("{} names no option", key.describe())).with_help(
                    format!("the options are {}", [&OPTION_NAMES[..], &LINK_OPTION_NAMES].concat().join(", ")),
                ));
            }
        };
    }
    options.checked().map_err(|error| Error::dynamic("FORG0001", error.to_string()))
}

/// An upper bound. An empty sequence sets none.
pub fn bound(map: &Map, name: &str) -> Result<Option<usize>> {
    match option::<Option<i64>>(map, name, AtomicType::Integer, Occurrence::Optional)?.flatten() {
        Some(..0) => Err(Error::dynamic("FORG0001", format!("the option {name:?} cannot be negative"))),
        bound => Ok(bound.map(|bound| usize::try_from(bound).unwrap_or(usize::MAX))),
    }
}

pub fn min_similarity(map: &Map) -> Result<Option<f64>> {
    match option::<f64>(map, "min-similarity", AtomicType::Double, Occurrence::One)? {
        least @ (None | Some(0.0..=1.0)) => Ok(least),
        Some(other) => {
            Err(Error::dynamic("FORG0001", format!("the option \"min-similarity\" is {other}, not from 0 to 1")))
        }
    }
}

fn metric(map: &Map) -> Result<Metric> {
    let name: Text = option(map, "metric", AtomicType::String, Occurrence::One)?.unwrap_or_default();
    name.parse().map_err(|metrics| Error::dynamic("FORG0001", format!("{:?} is no metric: {metrics}", name.as_str())))
}

fn unit(map: &Map) -> Result<Unit> {
    let name: Text = option(map, "unit", AtomicType::String, Occurrence::One)?.unwrap_or_default();
    name.parse().map_err(|units| Error::dynamic("FORG0001", format!("{:?} is no unit: {units}", name.as_str())))
}

fn weights(map: &Map) -> Result<[u32; 3]> {
    let costs: Sequence = option(map, "weights", AtomicType::Integer, Occurrence::Any)?.unwrap_or_default();
    let cost = |index| u32::try_from(costs.get(index)?.into_atomic()?.to_saturated_integer()?).ok();
    match (costs.len(), cost(0), cost(1), cost(2)) {
        (3, Some(insert), Some(delete), Some(substitute)) => Ok([insert, delete, substitute]),
        _ => Err(Error::dynamic("FORG0001", format!("the option \"weights\" takes 3 integers from 0 to {}", u32::MAX))
            .with_help("give the costs of inserting, deleting and substituting, as in (1, 1, 2)")),
    }
}
