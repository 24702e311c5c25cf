//! `tailfold run`.

use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use clap::Args;
use tailfold::{FileSet, Input, Settings, Transform};

use super::batch::{Batch, Job, Task};
use super::depfile::{self, Depfile};
use super::destination::{self, Destination};
use super::failure::{Failure, Outcome};
use super::folders::{self, Folders};
use super::job::JOB;
use super::options::{self, Common, is_standard_stream};
use super::parameters::{Parameters, Values};
use super::pipeline::{self, Pipeline};
use super::reading::InputSyntax;
use super::reports::Reports;
use super::wildcards;
use super::{recursion, xsltproc};

#[derive(Args)]
#[command(args_override_self = true)]
pub struct Arguments {
    /// The stylesheet: a file, - for standard input, or tailfold:NAME.xsl. Or, alone, a document that names its own
    stylesheet: PathBuf,
    /// The documents, folders of them, or - for standard input. With several, -o is a folder. With none, a template
    /// is called
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    parameters: Parameters,
    #[command(flatten)]
    stages: pipeline::Stages,
    /// Start by calling this template [default without INPUT: xsl:initial-template]
    #[arg(long, value_name = "NAME")]
    template: Option<String>,
    /// Start by applying templates in this mode
    #[arg(long, value_name = "NAME", conflicts_with = "template", requires = "inputs")]
    mode: Option<String>,
    #[command(flatten)]
    syntax: InputSyntax,
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    folders: Folders,
    #[command(flatten)]
    batch: Batch,
    #[command(flatten)]
    depfile: depfile::Request,
    #[command(flatten)]
    recursion: recursion::Switches,
    #[command(flatten)]
    reports: Reports,
    #[command(flatten)]
    xsltproc: xsltproc::Options,
}

/// What all the runs of one command share.
struct Prepared<'a> {
    pipeline: Pipeline,
    parameters: Values<'a>,
    lone_document: Option<Input>,
}

impl Arguments {
    pub fn execute(mut self) -> Outcome {
        wildcards::expand(&mut self.inputs);
        let named = || self.inputs.iter().chain([&self.stylesheet]).chain(&self.stages.then);
        options::check_standard_input(named().map(PathBuf::as_path))?;
        let (limits, output) =
            (&self.common.limits, self.common.output.as_deref().filter(|path| !is_standard_stream(path)));
        if self.batch.extension.is_some() && output.is_none() {
            return Err(Failure::usage("--extension names the results in a folder, so -o must name one"));
        }
        let depfile = self.depfile.start(output, named().chain(&self.stages.package))?;
        let general = self.xsltproc.apply(self.common.settings());
        let settings = self.recursion.apply(general.clone());
        let searching = depfile.searched.watch(&settings);
        let sources = self.folders.sources(&self.inputs, self.syntax.extensions(), output, &searching)?;
        let settings = self.reports.apply(settings, sources.len().max(1) * (1 + self.stages.then.len()))?;
        let prepare = || self.prepare(&depfile.common.watch(&general), &depfile.common.watch(&settings));
        // The process ends with the run, and frees it all at once.
        let prepared = ManuallyDrop::new(limits.enforce(prepare)?);
        let job = |task: Task, out: &mut dyn Write| self.transform(&prepared, task, &settings, out);
        let files = if self.is_batch(output) {
            self.batch.run(&sources, output, limits, &depfile, &job).map(|()| JOB.fork())?
        } else {
            let read = depfile.prerequisites();
            let task = Task { source: sources.iter().flatten().next(), base: output, read: &read };
            limits.enforce(|| self.run_alone(task, &depfile, &job))?
        };
        depfile.commit(files)
    }

    /// It does not depend on how many files a folder happens to hold.
    fn is_batch(&self, output: Option<&Path>) -> bool {
        match self.inputs.as_slice() {
            [] => false,
            [input] => folders::is_folder(input) || output.is_some_and(names_folder) || self.batch.extension.is_some(),
            _ => true,
        }
    }

    /// Gives all the files of a command that has one run. The task's base is what `-o` names.
    fn run_alone(&self, task: Task, depfile: &Depfile, job: &Job) -> Outcome<FileSet> {
        let files = if let Some(folder) = task.base.filter(|path| names_folder(path)) {
            job(Task { base: Some(&folder.join("")), ..task }, &mut Nameless)?
        } else {
            let mut principal = Destination::output(task.base)?;
            let base = task.base.filter(|_| principal.is_file());
            let files = principal.write(|out| job(Task { base, ..task }, out))?;
            // A run that gives nothing but result documents is not meant to empty its input.
            let input = task.source.map_or(&self.stylesheet, |source| &source.path);
            let is_in_place = || base.is_some_and(|base| destination::is_same(base, input));
            if principal.is_blank() && !files.is_empty() && is_in_place() { files } else { principal.join(files)? }
        };
        depfile.add_rule(task.base, &files, task.read).map(|()| files)
    }

    /// The `general` settings lack what is only for stylesheets, such as a profile.
    fn prepare(&self, general: &Settings, settings: &Settings) -> Outcome<Prepared<'_>> {
        let parameters = self.parameters.evaluate(general)?;
        let (principal, lone_document) = self.principal(settings)?;
        let compile = || self.stages.compile(principal, parameters.builder(settings));
        let pipeline = self.xsltproc.timed("Compiling the stylesheet", compile)?;
        self.parameters.check_names(&Vec::from_iter([&pipeline.first].into_iter().chain(&pipeline.later)));
        Ok(Prepared { pipeline, parameters, lone_document })
    }

    /// Gives the result documents, which go beside or into the task's base.
    fn transform(
        &self,
        Prepared { pipeline, parameters, lone_document }: &Prepared,
        Task { source, base, read }: Task,
        settings: &Settings,
        out: &mut dyn Write,
    ) -> Outcome<FileSet> {
        let settings = read.watch(settings);
        let mut run = pipeline.complete(parameters.run(&pipeline.first)).settings(&settings);
        if let Some(document) = source.map(|source| &source.input).or(lone_document.as_ref()) {
            run = run.input(self.syntax.apply(document.clone())?);
        }
        run = base.into_iter().fold(run, Transform::base_output_path);
        run = self.template.iter().fold(run, Transform::template);
        run = self.mode.iter().fold(run, Transform::mode);
        let activity = source.map_or("Running it".into(), |source| format!("Running it on {}", source.path.display()));
        let job = |run: Transform| Ok(self.xsltproc.timed(&activity, || run.stage(out))?);
        self.reports.around([&activity, &self.stylesheet.to_string_lossy()], run, &settings, job)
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
fn names_folder(path: &Path) -> bool {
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
