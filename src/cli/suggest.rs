//! `tailfold suggest`.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::Args;
use tailfold::fuzzy::{Alignment, Dictionary, Options};
use tailfold::{ErrorKind, Settings};

use super::colour::Palette;
use super::failure::{Failure, Outcome};
use super::limits::Limits;
use super::lines::{Field, Lists, fraction};
use super::options::{Costs, Likeness, is_standard_stream};
use super::progress::Bar;
use super::threads::in_order;

/// How many words a thread takes at a time.
const BATCH: usize = 256;
const DEFAULT_MAX: usize = 2;

#[derive(Args)]
#[command(mut_arg("max", |max| max.help("Suggest no word at a distance above K [default: 2]")))]
pub struct Arguments {
    /// The words to look up [default: a word a line from standard input]
    #[arg(value_name = "WORD")]
    words: Vec<String>,
    /// The words to suggest, one a line
    #[arg(long, value_name = "FILE")]
    dictionary: PathBuf,
    #[command(flatten)]
    costs: Costs,
    /// Suggest at most N words for each
    #[arg(long, value_name = "N", default_value_t = 5)]
    limit: usize,
    #[command(flatten)]
    likeness: Likeness,
    #[command(flatten)]
    lists: Lists,
    /// Add a field with the edits, as in c[-h-]at{+s+}
    #[arg(long)]
    diff: bool,
    /// Use at most N threads [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    limits: Limits,
    /// Write to PATH, which is replaced only if the run succeeds
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
}

impl Arguments {
    pub fn execute(self) -> Outcome {
        _ = self.options().checked()?;
        self.limits.write(self.output.as_deref(), |out| self.suggest(out))
    }

    fn options(&self) -> Options {
        let options = self.likeness.apply(self.costs.options());
        if self.costs.max.is_none() && self.likeness.metric.has_distance() { options.max(DEFAULT_MAX) } else { options }
    }

    fn suggest(&self, out: &mut dyn Write) -> Outcome {
        let reads_words = self.words.is_empty() || self.words == ["-"];
        if reads_words && is_standard_stream(&self.dictionary) {
            return Err(Failure::usage("standard input cannot hold both the dictionary and the words"));
        }
        let dictionary = self.read_dictionary()?;
        if reads_words {
            self.answer(&trimmed(&self.lists.read(Path::new("-"))?).collect::<Vec<_>>(), &dictionary, out)
        } else {
            self.answer(&self.words.iter().map(String::as_str).collect::<Vec<_>>(), &dictionary, out)
        }
    }

    fn read_dictionary(&self) -> Outcome<Dictionary> {
        let lines = self.lists.read(&self.dictionary)?;
        if trimmed(&lines).next().is_none() {
            let message = format!("the dictionary {} has no words; give one a line", self.dictionary.display());
            return Err(Failure::Command(ErrorKind::Input, message));
        }
        Ok(Dictionary::new(trimmed(&lines)))
    }

    fn answer(&self, words: &[&str], dictionary: &Dictionary, out: &mut dyn Write) -> Outcome {
        let (output, batches) = (self.output.as_deref(), words.chunks(BATCH).collect::<Vec<_>>());
        let palette = Palette::for_output(output);
        let (bar, settings) = (Bar::beside(output), self.limits.apply(Settings::new()));
        let work =
            |index: usize| settings.within_limits(|| Outcome::Ok(self.rows(batches[index], dictionary, palette)?));
        in_order(batches.len(), self.threads, work, |index, rows| {
            let done = index * BATCH + batches[index].len();
            bar.show(done as u64, Some(done as f64 / words.len() as f64));
            // A batch has a clock of its own. That of the whole run is this thread's, and is read here.
            settings.within_limits(|| Ok(out.write_all(&rows?)?))
        })
    }

    fn rows(&self, words: &[&str], dictionary: &Dictionary, palette: Palette) -> io::Result<Vec<u8>> {
        let (options, mut rows) = (self.options(), Vec::new());
        for word in words {
            for found in dictionary.closest(word, &options, Some(self.limit)) {
                write!(rows, "{}\t{}\t", Field(word), Field(found.word))?;
                if self.likeness.metric.has_distance() {
                    write!(rows, "{}", found.distance)?;
                } else if let Some(similarity) = options.similarity(word, found.word) {
                    write!(rows, "{}", fraction(similarity))?;
                }
                if self.diff {
                    write!(rows, "\t")?;
                    for run in options.align(word, found.word).iter().flat_map(Alignment::runs) {
                        write!(rows, "{}", palette.paint(run, Field(&run.to_string())))?;
                    }
                }
                writeln!(rows)?;
            }
        }
        Ok(rows)
    }
}

/// A blank line, or space around a word, is a slip of the hand.
fn trimmed(lines: &str) -> impl Iterator<Item = &str> {
    lines.lines().map(str::trim).filter(|word| !word.is_empty())
}
