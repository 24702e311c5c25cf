//! The options that several commands share, and the reading of their values.

use std::error::Error;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use clap::Args;
use clap::builder::{PathBufValueParser, PossibleValuesParser, TypedValueParser};
use tailfold::fuzzy::{InvalidOptions, Metric, Options, Unit};
use tailfold::{ErrorKind, Input, Settings, Strategy};

use super::backend::Backend;
use super::failure::{Failure, Outcome, tell};
use super::job::JOB;
use super::{limits, reading};

#[derive(Args)]
pub struct Common {
    /// Write to PATH, which is replaced only if the run succeeds
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
    /// Let stylesheets and documents read and write only in DIR, and hide the environment from them
    #[arg(long, value_name = "DIR", value_parser = PathBufValueParser::new().try_map(|dir| Settings::new().sandbox(dir)))]
    sandbox: Option<Settings>,
    /// What runs the program
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = Backend::parser())]
    pub backend: Backend,
    #[command(flatten)]
    pub limits: limits::Limits,
    /// Refuse a stylesheet, expression, pattern, regular expression or HTML page that is nested deeper than this
    /// [default: 100000]
    #[arg(long, value_name = "LEVELS")]
    pub max_nesting: Option<usize>,
    #[command(flatten)]
    reading: reading::Reading,
}

impl Common {
    pub fn settings(&self) -> Settings {
        let settings = self.sandbox.clone().unwrap_or_default().on_message(|text| tell(format_args!("{text}\n")));
        let settings = self.max_nesting.into_iter().fold(settings.file_set(&JOB), Settings::max_nesting);
        self.limits.apply(self.reading.apply(settings.backend(self.backend.into())))
    }
}

#[derive(Args)]
pub struct Costs {
    /// Give no distance where it is above K
    #[arg(long, value_name = "K")]
    pub max: Option<usize>,
    /// What it costs to insert, to delete and to substitute [default: 1,1,1]
    #[arg(long, value_name = "I,D,S", value_parser = weights)]
    pub weights: Option<[u32; 3]>,
}

impl Costs {
    pub fn options(&self) -> Options {
        let [insert, delete, substitute] = self.weights.unwrap_or([1; 3]);
        let options = Options::new().weights(insert, delete, substitute);
        self.max.map_or(options, |max| options.max(max))
    }
}

/// How text is prepared and compared.
#[derive(Args)]
pub struct Likeness {
    /// How to measure. Under osa a swap is one edit, and indel has no substitutions. The last three have a similarity
    /// but no distance
    #[arg(long, value_name = "NAME", default_value = "levenshtein")]
    #[arg(value_parser = one_of::<Metric>(Metric::all().map(Metric::name)))]
    pub metric: Metric,
    /// Take upper and lower case as equal
    #[arg(long)]
    ignore_case: bool,
    /// Compare in Unicode Normalization Form C, so that it does not matter how an accent is encoded
    #[arg(long)]
    normalize: bool,
    /// Drop accents and other combining marks
    #[arg(long)]
    ignore_accents: bool,
    /// Trim white space, and take each run of it as one space
    #[arg(long)]
    normalize_space: bool,
    /// What one edit changes
    #[arg(long, default_value = "char", value_parser = one_of::<Unit>(Unit::all().map(Unit::name)))]
    unit: Unit,
}

impl Likeness {
    /// The result has yet to be [`checked`](Options::checked).
    pub fn apply(&self, options: Options) -> Options {
        let options = options.metric(self.metric).ignore_case(self.ignore_case).ignore_accents(self.ignore_accents);
        options.normalize(self.normalize).normalize_space(self.normalize_space).unit(self.unit)
    }
}

impl From<InvalidOptions> for Failure {
    fn from(error: InvalidOptions) -> Self {
        Self::usage(error.to_string())
    }
}

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Takes all that a command is to read.
pub fn check_standard_input<'a>(paths: impl Iterator<Item = &'a Path>) -> Outcome {
    let is_once = paths.filter(|path| is_standard_stream(path)).count() <= 1;
    is_once.then_some(()).ok_or_else(|| Failure::usage("- is given twice, but standard input can be read only once"))
}

/// A file, what a URI names, or standard input for `-`.
pub fn input(path: &Path) -> Input {
    match path.to_str().filter(|text| has_scheme(text) && !path.exists()) {
        Some(uri) => Input::uri(uri),
        None if is_standard_stream(path) => Input::stream(io::stdin()).name("<stdin>").base_path("."),
        None => Input::file(path),
    }
}

/// A single letter before a colon is a drive.
fn has_scheme(text: &str) -> bool {
    let is_scheme = |name: &str| name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte));
    text.split_once(':').is_some_and(|(name, _)| name.len() > 1 && is_scheme(name))
}

/// Like `input`, but it can be read again.
pub fn rereadable_input(path: &Path) -> Outcome<Input> {
    if !is_standard_stream(path) {
        return Ok(input(path));
    }
    let mut bytes = Vec::new();
    match io::stdin().read_to_end(&mut bytes) {
        Ok(_) => Ok(Input::bytes(bytes).name("<stdin>").base_path(".")),
        Err(error) => Err(Failure::Command(ErrorKind::Input, format!("cannot read standard input: {error}"))),
    }
}

/// Whether what `rereadable_input` gives for a path really can be. A pipe cannot.
pub fn can_be_read_again(path: &Path) -> bool {
    path.is_file() || is_standard_stream(path) || path.starts_with("file:")
}

/// The values of a repeatable option that takes two.
pub fn pairs(values: &[String]) -> impl Iterator<Item = &[String; 2]> {
    values.as_chunks().0.iter()
}

pub fn size(text: &str) -> Result<usize, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let power = match unit.to_ascii_uppercase().as_str() {
        "" | "B" => Some(0),
        "K" | "KB" | "KIB" => Some(1),
        "M" | "MB" | "MIB" => Some(2),
        "G" | "GB" | "GIB" => Some(3),
        "T" | "TB" | "TIB" => Some(4),
        _ => None,
    };
    let bytes = number.trim().parse::<f64>().ok().zip(power).map(|(number, power)| number * 1024_f64.powi(power));
    bytes.filter(|bytes| *bytes >= 1.0).map(|bytes| bytes as usize).ok_or("expected a size such as 500M or 4G")
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("expected a number of seconds above zero, such as 30 or 0.5")
}

pub fn strategy() -> impl TypedValueParser<Value = Strategy> {
    one_of(Strategy::all().map(Strategy::name))
}

/// Takes one of these names, which the help lists.
pub fn one_of<T>(names: impl Iterator<Item = &'static str>) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err: Error + Send + Sync> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

pub fn function(text: &str) -> Result<(PathBuf, String), &'static str> {
    // The namespace in Q{uri}local may hold a # of its own.
    let separator = text.find("#Q{").or_else(|| text.rfind('#'));
    let parts = separator.map(|separator| (&text[..separator], &text[separator + 1..]));
    let parts = parts.filter(|(file, name)| !file.is_empty() && !name.is_empty());
    parts
        .map(|(file, name)| (file.into(), name.to_owned()))
        .ok_or("expected a file and a name, as in score.xsl#my:score")
}

fn weights(text: &str) -> Result<[u32; 3], &'static str> {
    let costs: Option<Vec<u32>> = text.split(',').map(|cost| cost.trim().parse().ok()).collect();
    costs.and_then(|costs| costs.try_into().ok()).ok_or("expected three whole numbers, such as 1,1,2")
}
