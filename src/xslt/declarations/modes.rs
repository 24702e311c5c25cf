//! `xsl:mode`, the modes that are only mentioned, and the rules that belong to each.

use std::mem;

use rustc_hash::FxHashSet;

use super::settings::{Settings, canonical};
use crate::ir::{
    Apply, Draft, Expr, Kind, Mode, ModeId, OnNoMatch, Routine, RoutineId, RoutineKind, Rule, Search, Span, Variable,
};
use crate::model::{QName, Result, SequenceType, Signature, lexical};
use crate::xslt::compiler::Compiler;
use crate::xslt::components::{Symbol, Target, unreserved};
use crate::xslt::element::{Attribute, Element};
use crate::xslt::load::Declaration;

#[derive(Default)]
pub struct Modes {
    /// By `ModeId`.
    settings: Vec<Settings>,
    /// In declaration order. They wait here because `#all` includes the modes that are yet to be met.
    pub rules: Vec<(Membership, Vec<Rule>)>,
}

/// The modes that a template rule belongs to.
pub enum Membership {
    All,
    Listed(Vec<ModeId>),
}

impl Compiler<'_> {
    /// The mode with this name, which exists from its first mention. `None` is the unnamed mode.
    pub fn mode(&mut self, name: Option<QName>) -> ModeId {
        let symbol = Symbol::Mode(name.clone());
        if let Some(Target::Mode(mode)) = self.names.components.target(&symbol) {
            return mode;
        }
        let mode = self.draft.add_mode(Mode::new(name));
        self.declared.modes.settings.push(Settings::default());
        self.names.components.declare(symbol, Target::Mode(mode), None);
        mode
    }

    pub fn default_mode(&mut self, element: &Element) -> ModeId {
        self.mode(element.inherited.default_mode.clone())
    }

    /// The mode that a name, `#default` or `#unnamed` in an attribute stands for.
    pub fn mentioned_mode(&mut self, element: &Element, attribute: &Attribute, token: &str) -> Result<ModeId> {
        Ok(match token {
            "#default" => self.default_mode(element),
            "#unnamed" => self.mode(None),
            name => self.mode(Some(unreserved(element, element.resolve(attribute, name)?)?)),
        })
    }
}

/// Reads the `mode` attribute of a template.
pub fn membership(compiler: &mut Compiler, template: &Element) -> Result<Membership> {
    let Some(attribute) = template.attribute("mode") else {
        return Ok(Membership::Listed(vec![compiler.default_mode(template)]));
    };
    let invalid = || attribute.error("XTSE0550", "mode must be #all, or a list of different modes");
    let tokens: Vec<_> = lexical::tokens(&attribute.value.text).collect();
    match tokens[..] {
        ["#all"] => return Ok(Membership::All),
        [] => return Err(invalid()),
        _ if (1..tokens.len()).any(|place| tokens[..place].contains(&tokens[place])) => return Err(invalid()),
        _ => {}
    }
    let mut modes = Vec::new();
    for token in tokens {
        let mode = compiler.mentioned_mode(template, attribute, token);
        let mode = mode.map_err(|error| if error.code() == Some("XTSE0020") { invalid() } else { error })?;
        modes.extend((!modes.contains(&mode)).then_some(mode));
    }
    Ok(Membership::Listed(modes))
}

pub fn declare(compiler: &mut Compiler, declaration: &Declaration) -> Result<()> {
    let element = &declaration.element;
    element.refuse_unless("use-accumulators", &[""])?;
    element.refuse_unless("typed", &["no", "false", "0", "unspecified"])?;
    let name = element.attribute("name").map(|_| unreserved(element, element.declared_name()?)).transpose()?;
    if name.is_none() && matches!(element.token("visibility"), Some("public" | "final")) {
        return Err(element.required("visibility")?.invalid("private for the unnamed mode"));
    }
    let mode = compiler.mode(name);
    for name in ["on-no-match", "on-multiple-match", "streamable", "visibility", "typed"] {
        if let Some(attribute) = element.attribute(name) {
            let value = canonical(attribute.value.trimmed()).to_owned();
            compiler.declared.modes.settings[mode.0 as usize].set(declaration, attribute, value);
        }
    }
    Ok(())
}

/// Gives each mode its properties and its rules.
pub fn finish(compiler: &mut Compiler) -> Result<()> {
    let Modes { settings, rules } = mem::take(&mut compiler.declared.modes);
    for (mode, settings) in compiler.draft.program.modes.iter_mut().zip(settings) {
        settings.check_agreed("XTSE0545")?;
        mode.fails_on_multiple_match = settings.get("on-multiple-match") == Some("fail");
        mode.on_no_match = match settings.get("on-no-match") {
            Some("deep-copy") => OnNoMatch::DeepCopy,
            Some("shallow-copy") => OnNoMatch::ShallowCopy,
            Some("deep-skip") => OnNoMatch::DeepSkip,
            Some("shallow-skip") => OnNoMatch::ShallowSkip,
            Some("fail") => OnNoMatch::Fail,
            _ => OnNoMatch::TextOnlyCopy,
        };
    }
    for (membership, rules) in rules {
        let add = |mode: &mut Mode| mode.rules.extend_from_slice(&rules);
        match membership {
            Membership::All => compiler.draft.program.modes.iter_mut().for_each(add),
            Membership::Listed(modes) => modes.into_iter().for_each(|mode| add(compiler.draft.mode_mut(mode))),
        }
    }
    Ok(())
}

/// A routine that applies a mode's rules to its first argument, and passes on each parameter that they declare.
pub fn entry(draft: &mut Draft, mode: ModeId) -> RoutineId {
    let (program, mut seen) = (&draft.program, FxHashSet::default());
    let Mode { name, rules, .. } = &program.modes[mode.0 as usize];
    let keywords = rules.iter().flat_map(|rule| &program[rule.template].keywords).filter(|name| seen.insert(**name));
    let keywords: Vec<_> = keywords.copied().collect();
    let signature = Signature { parameters: vec![SequenceType::ANY; 1 + keywords.len()], result: SequenceType::ANY };
    let declared =
        Routine::declared(RoutineKind::Template, None, Symbol::Mode(name.clone()).to_string(), signature, Span::NONE);
    let routine = draft.add_routine(Routine { keywords: keywords.clone(), ..declared });
    let variables: Vec<_> = (0..=keywords.len()).map(|_| draft.variable()).collect();
    let local = |variable: &Variable| Expr::local(*variable, Span::NONE);
    let parameters = keywords.into_iter().zip(variables[1..].iter().map(local)).collect();
    let apply = Apply { select: local(&variables[0]), mode: Some(mode), search: Search::All, parameters };
    draft.define(routine, variables, Expr::new(Kind::Apply(Box::new(apply)), Span::NONE));
    routine
}
