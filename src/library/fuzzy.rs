//! String distances, in the namespace `urn:tailfold:fuzzy`.

use std::rc::Rc;

use hashbrown::HashMap;

use super::binding::{FromValue, builtins};
use super::fuzzy_options::{bound, min_similarity, read_options};
use crate::fuzzy::{Alignment, Clusters, Dictionary, Edit, Options, Suggestion, reaches};
use crate::model::{Array, Atomic, AtomicType, Error, Map, Occurrence, Result, Sequence, SequenceType, Text};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "fuzzy:distance($a as xs:string?, $b as xs:string?, $options as map(*) := absent) as xs:integer?" =>
        |a: Option<Text>, b: Option<Text>, options: Options| {
            check_distance(&options).map(|()| options.distance(&a?, &b?))
        },
    "fuzzy:similarity($a as xs:string?, $b as xs:string?, $options as map(*) := absent) as xs:double?" =>
        |a: Option<Text>, b: Option<Text>, options: Options| options.similarity(&a?, &b?),
    "fuzzy:diff($a as xs:string?, $b as xs:string?, $options as map(*) := absent) as map(*)*" =>
        |context: &mut Context, a: Option<Text>, b: Option<Text>, options: Options| {
            a.zip(b).map_or(Ok(Sequence::EMPTY), |(a, b)| diff(context, &a, &b, &options))
        },
    "fuzzy:diff-tokens($as as xs:string*, $bs as xs:string*, $options as map(*) := absent) as map(*)*" => diff_tokens,
    "fuzzy:matrix($a as xs:string?, $b as xs:string?, $options as map(*) := absent) as array(*)?" => matrix,
    // Converting the dictionary to strings at each call would walk it.
    "fuzzy:closest($word as xs:string?, $dictionary as item()*, $options as map(*) := absent) as map(*)*" => closest,
    "fuzzy:cluster($strings as xs:string*, $threshold as xs:anyAtomicType, $options as map(*) := absent) as array(*)*" =>
        cluster,
};

fn check_distance(options: &Options) -> Result<()> {
    let metric = options.chosen_metric();
    metric.has_distance().then_some(()).ok_or_else(|| {
        Error::dynamic("FORG0001", format!("the metric {metric} has no distance")).with_help("use fuzzy:similarity")
    })
}

fn diff(context: &mut Context, from: &str, to: &str, options: &Options) -> Result<Sequence> {
    context.claim((from.len() + to.len()) * (size_of::<Edit>() + 2 * size_of::<Sequence>()))?;
    Ok(edit_maps(options.align(from, to).iter().flat_map(Alignment::edits)))
}

fn diff_tokens(from: Vec<Text>, to: Vec<Text>, options: Options) -> Sequence {
    let [from, to] = [&from, &to].map(|tokens| tokens.iter().map(Text::as_str).collect::<Vec<_>>());
    edit_maps(options.diff_tokens(&from, &to).into_iter().flatten())
}

/// Equal edits share one map and equal strings one buffer, which keeps the diff of two long strings small.
fn edit_maps<'a>(edits: impl Iterator<Item = Edit<&'a str>>) -> Sequence {
    let keys = ["op", "from", "to"].map(Atomic::from);
    let (mut maps, mut names, mut symbols) = (HashMap::new(), HashMap::new(), HashMap::new());
    let mut describe = |edit: &Edit<&'a str>| {
        let name = names.entry(edit.name()).or_insert_with(|| Sequence::from(edit.name())).clone();
        let mut shared = |symbol| symbols.entry(symbol).or_insert_with(|| Text::from(symbol)).clone();
        record(&keys, [name, edit.from().map(&mut shared).into(), edit.to().map(&mut shared).into()])
    };
    edits.map(|edit| maps.entry(edit).or_insert_with_key(&mut describe).clone()).collect()
}

pub fn record<const N: usize>(keys: &[Atomic; N], values: [Sequence; N]) -> Map {
    keys.iter().cloned().zip(values).collect()
}

fn matrix(context: &mut Context, from: Option<Text>, to: Option<Text>, options: Options) -> Result<Option<Array>> {
    check_distance(&options)?;
    let is_near = |(from, to): &(Text, Text)| options.cut_off().is_none() || options.distance(from, to).is_some();
    let Some((from, to)) = from.zip(to).filter(is_near) else { return Ok(None) };
    context.claim((from.len() + to.len()) * 3 * size_of::<usize>())?;
    let matrix = options.matrix(&from, &to).map_err(|error| Error::limit(error.to_string()))?;
    let mut cell = |&cost: &u64| context.tick().map(|()| Sequence::from(cost as usize));
    let rows = matrix.rows().map(|row| row.iter().map(&mut cell).collect::<Result<Array>>().map(Sequence::from));
    rows.collect::<Result<_>>().map(Some)
}

/// The threshold comes as the text that it prints as, so the double 0.1 is one tenth too.
fn cluster(strings: Vec<Text>, threshold: Text, options: Options) -> Result<Sequence> {
    let invalid = |error| Error::dynamic("FORG0001", format!("the threshold is {:?}: {error}", threshold.as_str()));
    let mut clusters = Clusters::new(threshold.parse().map_err(invalid)?, options);
    let mut members: Vec<Vec<Sequence>> = Vec::new();
    let numbers = clusters.add_all(&Vec::from_iter(strings.iter().map(Text::as_str)));
    for (text, number) in strings.into_iter().zip(numbers) {
        match members.get_mut(number) {
            Some(cluster) => cluster.push(text.into()),
            None => members.push(vec![text.into()]),
        }
    }
    Ok(members.into_iter().map(Array::from_iter).collect())
}

fn closest(context: &mut Context, word: Option<Text>, words: Sequence, map: Option<Map>) -> Result<Sequence> {
    let map = map.unwrap_or_default();
    let (options, limit, least) = (read_options(&map)?, bound(&map, "limit")?, min_similarity(&map)?);
    let Some(word) = word else { return Ok(Sequence::EMPTY) };
    let dictionary = context.state::<Dictionaries>().of(words)?;
    let has_distance = options.chosen_metric().has_distance();
    let keys = ["word", if has_distance { "distance" } else { "similarity" }, "diff", "index"].map(Atomic::from);
    // In the order of distances, a word that is similar enough may come after one that is not.
    let candidates = dictionary.closest(&word, &options, limit.filter(|_| least.is_none() || !has_distance));
    let is_similar = |found: &Suggestion| {
        least.is_none_or(|least| {
            options.normalized_similarities([(&*word, found.word)])[0].is_some_and(|it| reaches(it, least))
        })
    };
    let maps = candidates.into_iter().filter(is_similar).take(limit.unwrap_or(usize::MAX)).map(|found| {
        context.tick()?;
        let diff = diff(context, &word, found.word, &options)?;
        let score = if has_distance { found.distance.into() } else { options.similarity(&word, found.word).into() };
        Ok(record(&keys, [found.word.into(), score, diff, (found.index + 1).into()]))
    });
    maps.collect()
}

/// The dictionaries that this run has used last, the latest first.
#[derive(Default)]
struct Dictionaries(Vec<Known>);

struct Known {
    /// The latest argument that stood for it. While it is held here, nothing can change it in place.
    argument: Sequence,
    words: Vec<Text>,
    dictionary: Rc<Dictionary>,
}

impl Dictionaries {
    const CAPACITY: usize = 16;

    /// A variable's value is recognised at once. A sequence that was computed again is recognised by its words.
    fn of(&mut self, argument: Sequence) -> Result<Rc<Dictionary>> {
        let known = match self.0.iter().position(|known| known.argument.is_same(&argument)) {
            Some(place) => self.0.remove(place),
            None => self.take_by_words(argument)?,
        };
        self.0.truncate(Self::CAPACITY - 1);
        Ok(self.0.insert_mut(0, known).dictionary.clone())
    }

    fn take_by_words(&mut self, argument: Sequence) -> Result<Known> {
        let strings = SequenceType::atomic(AtomicType::String, Occurrence::Any).convert(argument.clone());
        let words = Vec::<Text>::from_value(strings.map_err(|error| error.during("the dictionary of fuzzy:closest"))?)?;
        let dictionary = match self.0.iter().position(|known| known.words == words) {
            Some(place) => self.0.remove(place).dictionary,
            None => Rc::new(Dictionary::new(words.iter().map(Text::as_str))),
        };
        Ok(Known { argument, words, dictionary })
    }
}
