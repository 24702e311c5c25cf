//! Every built-in, operator, instruction and output method, given huge values, ends within small limits.
//!
//! It runs in the library, where no watchdog helps. `TAILFOLD_SCALE` multiplies all sizes.

mod cases;

use std::process::{self, Command};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;
use std::{env, fs, io, thread};

use crate::api::{Input, Settings, Stylesheet, Value, XPath};
use crate::library::BUILTINS;
use crate::model::{ErrorKind, Result};

/// The bytes in a long string.
const SIZE: usize = 1 << 16;
const MEMORY: usize = 8 * SIZE;
const TIME: Duration = Duration::from_millis(5);
/// What a run may use beyond twice its limit: code, stack, and what is allocated between two weighings.
const SLACK: usize = 12 << 20;
/// A case that takes longer is taken never to end.
const PATIENCE: Duration = Duration::from_secs(60);

#[test]
fn huge_arguments_end_in_a_result_or_at_a_limit() {
    // Memory is measured for the whole process, so no other test may share it.
    if env::var_os("TAILFOLD_ALONE").is_none() {
        let mut alone = Command::new(env::current_exe().unwrap());
        alone.args(["--exact", thread::current().name().unwrap(), "--nocapture"]).env("TAILFOLD_ALONE", "1");
        // The allocator must give back what one case frees, or the next could use it unseen.
        let output = alone.env("MALLOC_MMAP_THRESHOLD_", "131072").stderr(io::stderr()).output().unwrap();
        return assert!(String::from_utf8_lossy(&output.stdout).contains(" 1 passed"), "{output:?}");
    }
    let mut trial = Trial::new(env::var("TAILFOLD_SCALE").map_or(1, |scale| scale.parse().unwrap()));
    let nameable = BUILTINS.iter().filter(|builtin| !builtin.declaration.starts_with("op:"));
    nameable.for_each(|builtin| trial.built_in(builtin.declaration));
    cases::OPERATORS.iter().for_each(|expression| trial.operator(expression));
    cases::INSTRUCTIONS.iter().for_each(|body| trial.stylesheet("", body));
    cases::OUTPUTS.iter().for_each(|output| trial.stylesheet(output, r#"<xsl:sequence select="$x"/>"#));
    assert!(trial.faults.is_empty(), "{}", trial.faults.join("\n"));
    assert!(trial.results > 1000 && trial.limits > 500, "{} results and {} limits", trial.results, trial.limits);
}

type Named = (&'static str, Value);

struct Trial {
    huge: Vec<Named>,
    small: Vec<Named>,
    settings: Settings,
    most_memory: usize,
    /// Tells the thread that looks out for endless cases which one starts.
    starts: Sender<String>,
    results: usize,
    limits: usize,
    faults: Vec<String>,
}

impl Trial {
    fn new(scale: usize) -> Self {
        let value = |(name, expression): &(_, &str)| {
            let compiled = XPath::builder().variable("n").compile(&format!("{} {expression}", cases::PRELUDE)).unwrap();
            (*name, compiled.run().variable("n", (SIZE * scale) as i64).evaluate().unwrap())
        };
        let (starts, started) = mpsc::channel();
        thread::spawn(move || {
            let mut case = String::new();
            loop {
                case = match started.recv_timeout(PATIENCE) {
                    Ok(next) => next,
                    Err(RecvTimeoutError::Disconnected) => return,
                    Err(RecvTimeoutError::Timeout) => break eprintln!("{case} does not end"),
                };
            }
            process::exit(1)
        });
        let settings = Settings::new().max_memory(MEMORY * scale).timeout(TIME * scale as u32);
        Self {
            huge: cases::HUGE.iter().map(value).collect(),
            small: cases::SMALL.iter().map(|expression| value(&(expression, expression))).collect(),
            settings: settings
                .resolver(|_| Some(Err(io::ErrorKind::NotFound.into())))
                .on_result_document(|_, _| Ok(())),
            most_memory: 2 * MEMORY * scale + SLACK,
            starts,
            results: 0,
            limits: 0,
            faults: Vec::new(),
        }
    }

    /// Gives each parameter each huge value of its type, beside small arguments and beside other huge ones.
    fn built_in(&mut self, declaration: &str) {
        let (name, parameters) = cases::signature(declaration);
        let fitting = |values: &[Named], required: &str| {
            let test = XPath::builder().variable("x").compile(&format!("$x instance of {required}")).unwrap();
            let fits = |value: &Value| test.run().variable("x", value).settings(&self.settings).evaluate()?.is_true();
            Vec::from_iter(values.iter().filter(|(_, value)| fits(value).unwrap_or(true)).cloned())
        };
        let small = Vec::from_iter(parameters.iter().map(|(required, _)| fitting(&self.small, required)[0].clone()));
        let huge = Vec::from_iter(parameters.iter().map(|(required, _)| fitting(&self.huge, required)));
        let least = parameters.iter().filter(|(_, is_optional)| !is_optional).count();
        for (place, candidates) in huge.iter().enumerate() {
            let variables = Vec::from_iter((0..least.max(place + 1)).map(|place| format!("a{place}")));
            let call = format!("{name}(${})", variables.join(", $"));
            let compiled =
                variables.iter().fold(cases::compiler(), |it, name| it.variable(name)).compile(&call).unwrap();
            for candidate in candidates {
                let mut alone = small[..variables.len()].to_vec();
                alone[place] = candidate.clone();
                let partner = |(small, huge): (&Named, &Vec<Named>)| {
                    huge.iter().find(|it| it.0 == candidate.0).or(huge.first()).unwrap_or(small).clone()
                };
                let together = (variables.len() > 1).then(|| alone.iter().zip(&huge).map(partner).collect());
                for arguments in [alone].into_iter().chain(together) {
                    let case = format!("{name}{:?}", Vec::from_iter(arguments.iter().map(|(name, _)| name)));
                    let run = variables
                        .iter()
                        .zip(arguments)
                        .fold(compiled.run(), |run, (name, (_, value))| run.variable(name, value));
                    self.case(case, |settings| run.settings(settings).evaluate().map(drop));
                }
            }
        }
    }

    fn operator(&mut self, expression: &str) {
        let compiled = XPath::builder().variable("x").compile(expression).unwrap();
        for (name, value) in self.huge.clone() {
            let run = compiled.run().variable("x", value);
            self.case(format!("{expression} on {name}"), |settings| run.settings(settings).evaluate().map(drop));
        }
    }

    fn stylesheet(&mut self, output: &str, body: &str) {
        let text = cases::STYLESHEET.replace("OUTPUT", output).replace("BODY", body);
        let compiled = Stylesheet::compile(Input::text(text).base_path("."), &Settings::new()).unwrap();
        for (name, value) in self.huge.clone() {
            let run = compiled.run().parameter("x", value);
            self.case(format!("{output}{body} on {name}"), |settings| run.settings(settings).write_to(io::sink()));
        }
    }

    /// A value that a function has no use for gives the specification's error, which is a result too.
    fn case(&mut self, case: String, job: impl FnOnce(&Settings) -> Result<()>) {
        self.starts.send(case.clone()).unwrap();
        // This resets the peak.
        fs::write("/proc/self/clear_refs", "5").unwrap();
        let before = peak_memory();
        match job(&self.settings) {
            Ok(()) => self.results += 1,
            Err(error) if error.kind() == ErrorKind::Limit => self.limits += 1,
            Err(error) if error.code().is_some() => {}
            Err(error) => self.faults.push(format!("{case}: {:.200}", error.message())),
        }
        let used = peak_memory().saturating_sub(before);
        if used > self.most_memory {
            self.faults.push(format!("{case} takes {} MB", used >> 20));
        }
    }
}

fn peak_memory() -> usize {
    let status = fs::read_to_string("/proc/self/status").unwrap();
    status.split_once("VmHWM:").unwrap().1.split_whitespace().next().unwrap().parse::<usize>().unwrap() << 10
}
