//! The ways into a stylesheet: a mode, a named template, a function and an expression.

use super::stylesheet::choices;
use super::{Stylesheet, names};
use crate::ir::{ModeId, OnNoMatch, Routine, RoutineId};
use crate::model::setting::TEMPLATE;
use crate::model::{Error, Item, NameId, QName, Result, Sequence, ns};

#[derive(Debug, Default)]
pub enum Start {
    /// The stylesheet's expression if it has one, else the default mode if there is a selection, and otherwise
    /// `xsl:initial-template`.
    #[default]
    Default,
    Template(String),
    Mode(String),
    Function(String, Vec<Sequence>),
    /// A function that need not be public, by any name that `Stylesheet::function` takes.
    Call(String, Vec<Sequence>),
    /// A function that is already found, and need not be public.
    Routine(RoutineId, Vec<Sequence>),
}

impl Start {
    /// The routine to call, with its arguments. `parameters` are for a template or a mode.
    pub fn call(
        self,
        stylesheet: &Stylesheet,
        item: Option<Item>,
        selection: Option<Sequence>,
        parameters: &[(QName, Sequence)],
    ) -> Result<(RoutineId, Vec<Sequence>)> {
        let focus = || Vec::from(Routine::focus_arguments(item));
        let (routine, mut arguments) = match (self, selection) {
            (Self::Function(name, arguments), _) => (function(stylesheet, &name, arguments.len())?, arguments),
            (Self::Call(name, arguments), _) => (stylesheet.function(&name, arguments.len())?, arguments),
            (Self::Routine(routine, arguments), _) => (routine, arguments),
            (Self::Template(name), _) => (template(stylesheet, &names::expanded(&name)?)?, focus()),
            (Self::Default, _) if let Some(expression) = stylesheet.compiled.expression => {
                check_variables(stylesheet, expression, parameters)?;
                (expression, focus())
            }
            (Self::Default, None) => (template(stylesheet, &QName::new("xsl", ns::XSL, "initial-template"))?, focus()),
            (Self::Default, Some(selection)) => (mode(stylesheet, "#default")?.1, vec![selection]),
            (Self::Mode(name), Some(selection)) => (mode(stylesheet, &name)?.1, vec![selection]),
            (Self::Mode(_), None) => return Err(Error::dynamic("XTDE0044", "a mode needs a source document")),
        };
        arguments.extend(stylesheet.compiled.program[routine].keywords.iter().map(|keyword| {
            parameters
                .iter()
                .rfind(|(name, _)| name.id() == *keyword)
                .map_or(Sequence::UNSET, |(_, value)| value.clone())
        }));
        Ok((routine, arguments))
    }

    /// Whether it applies a mode that will neither match, copy nor refuse this item, which is no node.
    pub fn passes_over(&self, stylesheet: &Stylesheet, item: &Item) -> bool {
        let name = match self {
            Self::Default if stylesheet.compiled.expression.is_none() => "#default",
            Self::Mode(name) => name,
            _ => return false,
        };
        let Ok((ModeId(number), _)) = mode(stylesheet, name) else { return false };
        let mode = &stylesheet.compiled.program.modes[number as usize];
        let skips = matches!(mode.on_no_match, OnNoMatch::TextOnlyCopy | OnNoMatch::ShallowSkip | OnNoMatch::DeepSkip);
        skips && mode.candidates(item).is_empty()
    }
}

/// Unlike a template's parameters, an expression's variables have no defaults.
fn check_variables(stylesheet: &Stylesheet, expression: RoutineId, parameters: &[(QName, Sequence)]) -> Result<()> {
    let is_given = |keyword: &NameId| parameters.iter().any(|(name, _)| name.id() == *keyword);
    let are_given = stylesheet.compiled.program[expression].keywords.iter().all(is_given);
    are_given.then_some(()).ok_or_else(|| Error::dynamic("XPDY0002", "a variable of the expression was given no value"))
}

fn template(stylesheet: &Stylesheet, name: &QName) -> Result<RoutineId> {
    let templates = &stylesheet.compiled.templates;
    templates.get(name).copied().ok_or_else(|| {
        let help = choices("named templates", templates.keys());
        Error::dynamic("XTDE0040", format!("the stylesheet has no template named {name}"))
            .with_help(format!("give it an input document, or choose with {TEMPLATE}; {help}"))
    })
}

fn mode(stylesheet: &Stylesheet, name: &str) -> Result<(ModeId, RoutineId)> {
    let compiled = &stylesheet.compiled;
    let key = match name {
        "#default" => return Ok(compiled.default_mode),
        "#unnamed" => None,
        _ => Some(names::expanded(name)?),
    };
    compiled.modes.get(&key).copied().ok_or_else(|| {
        Error::dynamic("XTDE0045", format!("the stylesheet has no mode named {name}"))
            .with_help(choices("named modes", compiled.modes.keys().flatten()))
    })
}

fn function(stylesheet: &Stylesheet, name: &str, arity: usize) -> Result<RoutineId> {
    let key = (names::expanded(name)?, arity);
    stylesheet.compiled.functions.get(&key).copied().ok_or_else(|| {
        Error::dynamic("XTDE0041", format!("the stylesheet has no public function {name} with {arity} parameters"))
            .with_help("a function can start a run if it has visibility=\"public\"")
    })
}
