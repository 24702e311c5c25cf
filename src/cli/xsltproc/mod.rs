//! `tailfold xsltproc`: xsltproc's options and exit statuses, over the XSLT 1.0 dialect.

mod arguments;
mod shared;
mod status;
mod writing;

use std::collections::HashSet;
use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::path::Path;
use std::sync::Mutex;
use std::time::{Duration, SystemTime, UNIX_EPOCH};
use std::{env, fs};

use tailfold::{Document, ErrorKind, FileSet, Input, InputFormat, Settings, Stylesheet, StylesheetBuilder, Transform};

use super::depfile::Depfile;
use super::destination::{self, Destination};
use super::failure::{Failure, Outcome, tell};
use super::options::{self, is_standard_stream, pairs};
use super::{job, wildcards};
pub use arguments::{Arguments, reject, respelled};
pub use shared::Options;
use status::{Fault, Status};

/// As in xsltproc, where it is what ends a recursion that would not.
const DEFAULT_DEPTH: usize = 3000;

/// Scripts take the numbers from the first line.
const VERSION: &str = concat!(
    "Using libxml 20914, libxslt 10135 and libexslt 820\n",
    "xsltproc is Tailfold ",
    env!("CARGO_PKG_VERSION"),
    ", which stands in for those versions and contains none of them\n"
);

impl Arguments {
    /// Gives the exit status. A document that fails does not stop the others, and the last such one decides.
    pub fn execute(mut self) -> u8 {
        wildcards::expand(&mut self.inputs);
        self.shared.timing |= self.verbose;
        // xsltproc takes zero for its default.
        self.shared.maxdepth = self.shared.maxdepth.filter(|depth| *depth > 0).or(Some(DEFAULT_DEPTH));
        self.run_all().unwrap_or_else(Fault::report)
    }

    fn run_all(&self) -> Result<u8, Fault> {
        if let Some(reason) = self.refusal() {
            return Err(Fault(Status::UnknownOption, Failure::usage(reason)));
        }
        if self.version {
            let print = |out: &mut (dyn Write + Send)| Ok(out.write_all(VERSION.as_bytes())?);
            destination::write(None, print).map_err(Status::Unwritten.for_failure())?;
        }
        let settings = self.settings().map_err(Status::WrongValue.for_failure())?;
        let output = self.output().filter(|output| !is_standard_stream(output));
        let depfile = self.depfile.start(output, self.inputs.iter().chain(&self.stylesheet));
        let depfile = depfile.map_err(Status::WrongValue.for_failure())?;
        let builder = self.builder(&depfile.common.watch(&settings))?;
        let Some(first) = &self.stylesheet else { return Ok(0) };
        let (stylesheet, lone_document) = self.compile(first, &builder, &settings)?;
        // The process ends with the last run, and frees it all at once.
        let (stylesheet, mut status) = (ManuallyDrop::new(stylesheet), 0);
        let format = if self.html { InputFormat::Html } else { InputFormat::Xml };
        let documents = self.inputs.iter().map(|path| (path, self.common.limits.enforce(|| input(path))));
        for (path, document) in documents.chain(lone_document.map(|document| (first, Ok(document)))) {
            let document = document.and_then(|document| self.encoding.apply(document.format(format)));
            let document = document.map_err(Status::UnreadableDocument.for_failure());
            match document.and_then(|document| self.process(&stylesheet, path, &document, &settings, &depfile)) {
                Ok(()) => {}
                Err(fault) if fault.is_interruption() => return Err(fault),
                Err(fault) => {
                    status = fault.report();
                    let is_unread = status == Status::UnreadableDocument as u8;
                    let verdict = if is_unread { "unable to parse" } else { "no result for" };
                    tell(format_args!("{verdict} {}\n", path.display()));
                }
            }
        }
        if status == 0 {
            depfile.commit(job::JOB.fork()).map_err(Status::Unwritten.for_failure())?;
        }
        Ok(status)
    }

    fn settings(&self) -> Outcome<Settings> {
        options::check_standard_input(self.inputs.iter().chain(&self.stylesheet).map(AsRef::as_ref))?;
        let settings = self.common.settings().load_external(true).leading_space(false).on_message(|text| {
            tell(format_args!("{text}{}", if text.is_empty() || text.ends_with('\n') { "" } else { "\n" }));
        });
        // Every call nests, or the limit would not end a tail recursion.
        let settings = self.shared.apply(settings.tail_calls(false));
        let settings = settings.attribute_defaults(!self.nodtdattr && !self.shared.novalid);
        let settings = self.seed_rand.into_iter().fold(settings, Settings::random_seed);
        let settings = match source_date() {
            Some(date) => settings.current_time(date)?.implicit_timezone(0)?,
            None => settings,
        };
        let permissions = self.permissions.clone();
        let settings = settings.check_result_files(move |file| permissions.check(file));
        let settings = if self.huge { settings.max_expansion(usize::MAX) } else { settings };
        let settings = if self.load_trace || self.verbose { settings.on_read(load_trace()) } else { settings };
        self.reports.apply(settings.xinclude_in_stylesheets(self.xincludestyle), self.inputs.len())
    }

    fn builder(&self, settings: &Settings) -> Result<StylesheetBuilder, Fault> {
        let (mut builder, mut names) = (Stylesheet::builder().settings(settings).xslt1(true), HashSet::new());
        let expressions = pairs(&self.param).map(|[name, expression]| Ok((name, expression.clone())));
        let strings = pairs(&self.stringparam).map(|[name, text]| {
            let mark = ['\'', '"'].into_iter().find(|mark| !text.contains(*mark));
            let mixed = || Failure::usage(format!("--stringparam {name} has both apostrophes and quotation marks"));
            mark.map(|mark| (name, format!("{mark}{text}{mark}"))).ok_or_else(|| Fault(Status::MixedQuotes, mixed()))
        });
        for parameter in strings.chain(expressions) {
            let (name, expression) = parameter?;
            if !names.insert(name) {
                return Err(self.unless_saving(Status::Failed, Failure::usage(format!("{name} is given two values"))));
            }
            builder = builder.parameter_expression(name, expression);
        }
        Ok(builder)
    }

    /// The stylesheet, and the document that named it if that was given in its place.
    fn compile(
        &self,
        path: &Path,
        builder: &StylesheetBuilder,
        settings: &Settings,
    ) -> Result<(Stylesheet, Option<Input>), Fault> {
        let first = self.common.limits.enforce(|| input(path)).map_err(Status::UnreadableStylesheet.for_failure())?;
        let named = match self.inputs.is_empty() {
            true => first.associated_stylesheet(settings).map_err(Status::UnreadableStylesheet.for_failure())?,
            false => None,
        };
        let (principal, document) = named.map_or((first.clone(), None), |named| (named, Some(first.clone())));
        let activity = format!("Parsing stylesheet {}", path.display());
        let compiled =
            self.common.limits.enforce(|| Ok(self.shared.timed(&activity, || builder.compile(principal))?));
        compiled.map(|stylesheet| (stylesheet, document)).map_err(|failure| match &failure {
            Failure::Engine(error) if let Some(status) = Status::of_late_error(error) => {
                self.unless_saving(status, failure)
            }
            _ if self.is_readable(&first, &settings.clone().xinclude(false)) => Fault(Status::WrongStylesheet, failure),
            _ => Fault(Status::UnreadableStylesheet, failure),
        })
    }

    /// Tells what a failure is due to, by reading an input again.
    fn is_readable(&self, input: &Input, settings: &Settings) -> bool {
        let read = || Ok(Document::read(input.clone(), &settings.clone().on_warning(|_| {}))?);
        self.common.limits.enforce(read).is_ok()
    }

    /// What `-o` names. xsltproc takes it for a URI.
    fn output(&self) -> Option<&Path> {
        let path = self.common.output.as_deref()?;
        let Some(rest) = path.to_str().and_then(|path| path.strip_prefix("file://")) else { return Some(path) };
        // A drive comes after the URI's first slash.
        let from_drive = rest.strip_prefix('/').map(Path::new).filter(|path| cfg!(windows) && path.is_absolute());
        from_drive.or(Some(Path::new(rest)))
    }

    /// With `-o`, xsltproc has one status for all that leaves it without a result.
    fn unless_saving(&self, status: Status, failure: Failure) -> Fault {
        Fault(if self.output().is_some() { Status::Unwritten } else { status }, failure)
    }

    /// Transforms one document. Nothing is written unless all of that succeeds.
    fn process(
        &self,
        stylesheet: &Stylesheet,
        path: &Path,
        document: &Input,
        settings: &Settings,
        depfile: &Depfile,
    ) -> Result<(), Fault> {
        let output = self.output().filter(|output| !is_standard_stream(output));
        let read = depfile.prerequisites();
        let settings = read.watch(settings).file_set(&job::separate());
        let transform = || {
            let run = stylesheet.run().settings(&settings).input(document.clone());
            let (run, mut result) = (output.into_iter().fold(run, Transform::base_output_path), Vec::new());
            let job = |run: Transform| Ok(run.stage(&mut result)?);
            let names = ["Applying stylesheet", &*path.to_string_lossy()];
            let files = self.common.limits.enforce(|| self.reports.around(names, run, &settings, job))?;
            Ok((result, files))
        };
        let (activity, runs) = match (self.repeat, self.output()) {
            (_, Some(_)) => ("Running stylesheet", 1),
            (0, _) => ("Applying stylesheet", 1),
            (1, _) => ("Applying stylesheet 20 times", 20),
            _ => ("Applying stylesheet 100 times", 100),
        };
        let outcome: Outcome<_> =
            self.shared.timed(activity, || (1..runs).fold(transform(), |it, _| it.and_then(|_| transform())));
        let (result, files) = outcome.map_err(|failure| {
            let is_unread = match failure.kind() {
                Some(ErrorKind::Input | ErrorKind::Limit) => !self.is_readable(document, &settings),
                _ => false,
            };
            if is_unread {
                Fault(Status::UnreadableDocument, failure)
            } else {
                self.unless_saving(Status::of_run(&failure), failure)
            }
        })?;
        if let Some(output) = output {
            self.permissions.check(output).map_err(|error| Fault(Status::Failed, unwritable(output, &error)))?;
        }
        let result = if self.noout && self.output().is_none() { &[] } else { &*result };
        let note = |files: &FileSet| depfile.add_rule(output, files, &read);
        self.shared
            .timed("Saving result", || save(result, files, output, note))
            .map_err(Status::Unwritten.for_failure())
    }
}

/// An input that can be read again, even if it is a pipe.
fn input(path: &Path) -> Outcome<Input> {
    if path.is_file() || is_standard_stream(path) || !path.exists() {
        return options::rereadable_input(path);
    }
    let unreadable = |error| Failure::Command(ErrorKind::Input, format!("cannot read {}: {error}", path.display()));
    Ok(Input::bytes(fs::read(path).map_err(unreadable)?).name(path.display().to_string()).base_path(path))
}

/// Reports each file once. One in the working folder has a relative path, which suits a rule for make.
fn load_trace() -> impl Fn(&Path) + Send + Sync {
    let (seen, here) = (Mutex::new(HashSet::new()), env::current_dir().unwrap_or_default());
    move |file| {
        if seen.lock().is_ok_and(|mut seen| seen.insert(file.to_owned())) {
            tell(format_args!("Loaded URL=\"{}\" ID=\"(null)\"\n", file.strip_prefix(&here).unwrap_or(file).display()));
        }
    }
}

/// An empty result makes the folder of `-o`, but no file. `note` is shown the files before their commit.
fn save(result: &[u8], mut files: FileSet, output: Option<&Path>, note: impl FnOnce(&FileSet) -> Outcome) -> Outcome {
    if !result.is_empty() {
        let mut principal = Destination::output(output)?;
        principal.write(|out| Ok(out.write_all(result)?))?;
        files = principal.join(files)?;
    }
    note(&files).and_then(|()| destination::commit(files))?;
    output.map_or(Ok(()), |path| fs::create_dir_all(writing::folder(path)).map_err(|error| unwritable(path, &error)))
}

fn unwritable(path: &Path, error: &io::Error) -> Failure {
    Failure::Command(ErrorKind::Output, format!("cannot write {}: {error}", path.display()))
}

/// The time at which a reproducible build has the clock stand.
fn source_date() -> Option<SystemTime> {
    let seconds = env::var("SOURCE_DATE_EPOCH").ok()?.trim().parse().ok()?;
    UNIX_EPOCH.checked_add(Duration::from_secs(seconds))
}
