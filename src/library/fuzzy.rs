//! String distances, in the namespace `urn:tailfold:fuzzy`.

use super::binding::builtins;
use super::options::option;
use crate::eval::Builtin;
use crate::fuzzy::Options;
use crate::model::{AtomicType, Error, Map, Occurrence, Result, Sequence, Text};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "fuzzy:distance($a as xs:string?, $b as xs:string?, $options as map(*) := absent) as xs:integer?" => distance,
};

/// All the functions take the same options, so that one map can serve them all.
const OPTION_NAMES: [&str; 5] = ["max", "weights", "limit", "ignore-case", "normalize"];

fn distance(from: Option<Text>, to: Option<Text>, options: Option<Map>) -> Result<Option<usize>> {
    let options = options.as_ref().map_or(Ok(Options::new()), read_options)?;
    Ok(from.zip(to).and_then(|(from, to)| options.distance(&from, &to)))
}

fn read_options(map: &Map) -> Result<Options> {
    let mut options = Options::new();
    for (key, _) in map.iter() {
        let flag = |name| option(map, name, AtomicType::Boolean, Occurrence::One).map(|flag| flag == Some(true));
        options = match key.as_text().map(Text::as_str) {
            Some(name @ "max") => bound(map, name)?.map_or(options, |max| options.max(max)),
            Some(name @ "limit") => bound(map, name).map(|_| options)?,
            Some(name @ "ignore-case") => options.ignore_case(flag(name)?),
            Some(name @ "normalize") => options.normalize(flag(name)?),
            Some("weights") => {
                weights(map).map(|[insert, delete, substitute]| options.weights(insert, delete, substitute))?
            }
            _ => {
                return Err(Error::dynamic("FORG0001", format!("{} names no option", key.describe()))
                    .with_help(format!("the options are {}", OPTION_NAMES.join(", "))));
            }
        };
    }
    Ok(options)
}

/// An upper bound. An empty sequence sets none.
fn bound(map: &Map, name: &str) -> Result<Option<usize>> {
    match option::<Option<i64>>(map, name, AtomicType::Integer, Occurrence::Optional)?.flatten() {
        Some(..0) => Err(Error::dynamic("FORG0001", format!("the option {name:?} cannot be negative"))),
        bound => Ok(bound.map(|bound| usize::try_from(bound).unwrap_or(usize::MAX))),
    }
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
