//! `tailfold run`.

use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::Args;
use tailfold::{FileSet, Input, Settings, Stylesheet, StylesheetBuilder, Transform};

use super::destination::{self, Destination};
use super::failure::Outcome;
use super::options::{self, Common, is_standard_stream};
use super::parameters::{Parameters, Values};
use super::reading::InputSyntax;
use super::reports::Reports;
use super::{batch, recursion, xsltproc};

#[derive(Args)]
#[command(args_override_self = true)]
pub struct Arguments {
    /// The stylesheet: a file, - for standard input, or tailfold:NAME.xsl. Or, alone, a document that names its own
    stylesheet: PathBuf,
    /// The documents, or - for standard input. With several, -o is a folder. With none, a template is called
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    parameters: Parameters,
    /// Offer this library package to xsl:use-package
    #[arg(long, value_name = "FILE")]
    package: Vec<PathBuf>,
    /// Run XSLT 1.0 as libxslt does: its numbers, its recovery from mistakes, and its serializer
    #[arg(long)]
    xslt1: bool,
    /// Start by calling this template [default without INPUT: xsl:initial-template]
    #[arg(long, value_name = "NAME")]
    template: Option<String>,
    /// Start by applying templates in this mode
    #[arg(long, value_name = "NAME", conflicts_with = "template", requires = "inputs")]
    mode: Option<String>,
    /// Run at most N inputs at a time [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    syntax: InputSyntax,
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    recursion: recursion::Switches,
    #[command(flatten)]
    reports: Reports,
    #[command(flatten)]
    xsltproc: xsltproc::Options,
}

/// What all the runs of one command share.
struct Prepared<'a> {
    stylesheet: Stylesheet,
    parameters: Values<'a>,
    lone_document: Option<Input>,
    settings: Settings,
}

impl Arguments {
    pub fn execute(self) -> Outcome {
        options::check_standard_input(self.inputs.iter().chain([&self.stylesheet]).map(PathBuf::as_path))?;
        destination::protect(self.inputs.iter().map(PathBuf::as_path));
        let settings = self.recursion.apply(self.xsltproc.apply(self.common.settings()));
        let settings = self.reports.apply(settings, self.inputs.len())?;
        let (limits, output) =
            (&self.common.limits, self.common.output.as_deref().filter(|path| !is_standard_stream(path)));
        // The process ends with the run, and frees it all at once.
        let prepared = ManuallyDrop::new(limits.enforce(|| self.prepare(settings))?);
        destination::commit(match (self.inputs.as_slice(), output.filter(|path| is_folder(path))) {
            ([], Some(folder)) => {
                limits.enforce(|| self.transform(&prepared, None, Some(&folder.join("")), &mut Nameless))?
            }
            ([] | [_], None) => limits.enforce(|| self.transform_alone(&prepared, output))?,
            (inputs, _) => {
                let job = |input: &Path, base: Option<&Path>, out: &mut dyn Write| {
                    self.transform(&prepared, Some(input), base, out)
                };
                return batch::run(inputs, output, self.threads, limits, job);
            }
        })
    }

    /// Gives all the files of a command that has one run.
    fn transform_alone(&self, prepared: &Prepared, output: Option<&Path>) -> Outcome<FileSet> {
        let (input, mut principal) = (self.inputs.first().map(PathBuf::as_path), Destination::output(output)?);
        let base = output.filter(|_| principal.is_file());
        let files = principal.write(|out| self.transform(prepared, input, base, out))?;
        // A run that gives nothing but result documents is not meant to empty its input.
        let is_in_place = || base.is_some_and(|base| destination::is_same(base, input.unwrap_or(&self.stylesheet)));
        if principal.is_blank() && !files.is_empty() && is_in_place() { Ok(files) } else { principal.join(files) }
    }

    fn prepare(&self, settings: Settings) -> Outcome<Prepared<'_>> {
        let parameters = self.parameters.evaluate(&settings)?;
        let builder = parameters.builder(&settings).xslt1(self.xslt1);
        let builder = self.package.iter().map(Input::file).fold(builder, StylesheetBuilder::package);
        let (principal, lone_document) = self.principal(&settings)?;
        let stylesheet = self.xsltproc.timed("Compiling the stylesheet", || builder.compile(principal))?;
        Ok(Prepared { stylesheet, parameters, lone_document, settings })
    }

    /// Gives the result documents, which go beside or into `base`.
    fn transform(
        &self,
        Prepared { stylesheet, parameters, lone_document, settings }: &Prepared,
        input: Option<&Path>,
        base: Option<&Path>,
        out: &mut dyn Write,
    ) -> Outcome<FileSet> {
        let mut run = parameters.run(stylesheet);
        if let Some(document) = input.map(options::input).or_else(|| lone_document.clone()) {
            run = run.input(self.syntax.apply(document)?);
        }
        run = base.into_iter().fold(run, Transform::base_output_path);
        run = self.template.iter().fold(run, Transform::template);
        run = self.mode.iter().fold(run, Transform::mode);
        let activity = input.map_or("Running it".into(), |path| format!("Running it on {}", path.display()));
        let job = |run: Transform| Ok(self.xsltproc.timed(&activity, || run.stage(out))?);
        self.reports.around([&activity, &self.stylesheet.to_string_lossy()], run, settings, job)
    }

    /// The stylesheet, and the document that named it if that was given in its place.
    fn principal(&self, settings: &Settings) -> Outcome<(Input, Option<Input>)> {
        let first = options::rereadable_input(&self.stylesheet)?;
        if self.inputs.is_empty()
            && options::can_be_read_again(&self.stylesheet)
            && let Some(named) = self.syntax.apply(first.clone())?.associated_stylesheet(settings)?
        {
            return Ok((named, Some(first)));
        }
        self.syntax.check(!self.inputs.is_empty())?;
        Ok((first, None))
    }
}

/// So that a pattern that happens to match one file still writes into the folder.
fn is_folder(path: &Path) -> bool {
    path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator)
}

/// Stands for the principal result in a folder, where no input gives it a name.
struct Nameless;

impl Write for Nameless {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(io::Error::other("-o names a folder, and there is no input to name a file in it after"))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
