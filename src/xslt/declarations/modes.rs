//! `xsl:mode`, the modes that are only mentioned, and the rules that belong to each.

use std::mem;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::settings::{Settings, canonical};
use crate::ir::{
    Apply, Call, Draft, Expr, Kind, Mode, ModeId, OnMultipleMatch, OnNoMatch, Routine, RoutineId, RoutineKind, Rule,
    Search, Span, Variable,
};
use crate::model::{NodeKind, NodeTest, QName, Result, SequenceType, Signature, lexical};
use crate::xslt::compiler::Compiler;
use crate::xslt::components::{Symbol, Target, unreserved};
use crate::xslt::element::{Attribute, Element};
use crate::xslt::instructions::failure;
use crate::xslt::load::Declaration;

const PROPERTIES: [&str; 7] = [
    "on-no-match",
    "on-multiple-match",
    "streamable",
    "typed",
    "visibility",
    "warning-on-multiple-match",
    "warning-on-no-match",
];

#[derive(Default)]
pub struct Modes {
    /// Those that have been mentioned without a prefix, which means the same everywhere.
    by_plain_name: FxHashMap<Box<str>, ModeId>,
    /// Those of the package at hand, and not of a package that it uses.
    own: Vec<ModeId>,
    /// Of those that have a declaration.
    settings: FxHashMap<ModeId, Settings>,
    need_declaring: bool,
    named_by_rules: FxHashSet<ModeId>,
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
        self.declared.modes.own.push(mode);
        self.names.components.declare(symbol, Target::Mode(mode), None);
        mode
    }

    pub fn default_mode(&mut self, element: &Element) -> Result<ModeId> {
        self.used_mode(element, element.inherited.default_mode.clone())
    }

    fn used_mode(&mut self, element: &Element, name: Option<QName>) -> Result<ModeId> {
        let (symbol, mode) = (Symbol::Mode(name.clone()), self.mode(name));
        let modes = &self.declared.modes;
        if modes.need_declaring && !modes.settings.contains_key(&mode) && !self.is_accepted(&symbol) {
            let error = symbol.missed(element.error("XTSE3085", format!("{symbol} is not declared")));
            return Err(error.with_help("add an xsl:mode, or declared-modes=\"no\" to xsl:package"));
        }
        Ok(mode)
    }

    /// The mode that a name, `#default` or `#unnamed` in an attribute stands for.
    pub fn mentioned_mode(&mut self, element: &Element, attribute: &Attribute, token: &str) -> Result<ModeId> {
        match token {
            "#default" => self.default_mode(element),
            "#unnamed" => self.used_mode(element, None),
            written => {
                if let Some(mode) = self.declared.modes.by_plain_name.get(written) {
                    return Ok(*mode);
                }
                let mode = self.used_mode(element, Some(unreserved(element, element.resolve(attribute, written)?)?))?;
                if lexical::is_ncname(written) {
                    self.declared.modes.by_plain_name.insert(written.into(), mode);
                }
                Ok(mode)
            }
        }
    }
}

impl Modes {
    pub fn visibility(&self, mode: ModeId) -> Option<&str> {
        self.settings.get(&mode)?.get("visibility")
    }

    /// Whether the package has made the mode just by writing rules for it.
    pub fn is_implicit(&self, mode: ModeId) -> bool {
        !self.settings.contains_key(&mode) && self.named_by_rules.contains(&mode)
    }
}

/// Reads the `mode` attribute of a template. Only `xsl:override` adds rules to the modes of another package.
pub fn membership(compiler: &mut Compiler, template: &Element) -> Result<Membership> {
    let tokens = || lexical::tokens(template.token("mode").unwrap_or("#default"));
    let is_local =
        |token| matches!((token, &template.inherited.default_mode), ("#all" | "#unnamed", _) | ("#default", None));
    let is_overriding = template.is_overriding();
    if is_overriding && tokens().any(is_local) {
        return Err(template.error("XTSE3440", "an overriding rule must name a mode of the used package"));
    }
    let membership = listed_modes(compiler, template)?;
    let Membership::Listed(modes) = &membership else { return Ok(membership) };
    for mode in modes {
        let symbol = Symbol::Mode(compiler.draft.mode_mut(*mode).name.clone());
        if is_overriding && !compiler.declared.linkage.open_modes.contains(mode) {
            let message = format!("{symbol} is not a public mode of the used package");
            return Err(symbol.missed(template.error("XTSE3060", message)));
        }
        if !is_overriding && compiler.is_accepted(&symbol) {
            return Err(template
                .error("XTSE3050", format!("{symbol} belongs to a used package"))
                .with_help("move the rule into xsl:override"));
        }
        compiler.declared.modes.named_by_rules.extend((!is_overriding).then_some(*mode));
    }
    Ok(membership)
}

fn listed_modes(compiler: &mut Compiler, template: &Element) -> Result<Membership> {
    let Some(attribute) = template.attribute("mode") else {
        return Ok(Membership::Listed(vec![compiler.default_mode(template)?]));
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
    let name = element.attribute("name").map(|_| unreserved(element, element.declared_name()?)).transpose()?;
    if name.is_none() && matches!(element.token("visibility"), Some("public" | "final")) {
        return Err(element.required("visibility")?.invalid("private for the unnamed mode"));
    }
    let (mode, accumulators) = (compiler.mode(name), compiler.used_accumulators(element)?);
    let settings = compiler.declared.modes.settings.entry(mode).or_default();
    for name in PROPERTIES {
        if let Some(attribute) = element.attribute(name) {
            let value = canonical(attribute.value.trimmed()).to_owned();
            settings.set(declaration, attribute, value);
        }
    }
    if let Some(attribute) = element.attribute("use-accumulators") {
        settings.set(declaration, attribute, accumulators);
    }
    Ok(())
}

/// Gives each mode its properties, once all are declared.
pub fn settle(compiler: &mut Compiler, root: &Arc<Element>) -> Result<()> {
    compiler.declared.modes.need_declaring = root.is("package") && root.flag("declared-modes") != Some(false);
    if root.attribute("default-mode").is_some() {
        let outcome = compiler.default_mode(root);
        compiler.draft.errors.recover(outcome)?;
    }
    let Modes { own, settings, .. } = &compiler.declared.modes;
    for (id, settings) in own.iter().filter_map(|id| Some((*id, settings.get(id)?))) {
        settings.check_agreed("XTSE0545", &compiler.draft.errors)?;
        if matches!(settings.get("typed"), Some("yes" | "strict" | "lax")) {
            refuse_untyped_nodes(&mut compiler.draft, id);
        }
        let mode = compiler.draft.mode_mut(id);
        mode.warns_on_no_match = settings.get("warning-on-no-match") == Some("yes");
        mode.on_multiple_match = match (settings.get("on-multiple-match"), settings.get("warning-on-multiple-match")) {
            (Some("fail"), _) => OnMultipleMatch::Fail,
            (_, Some("yes")) => OnMultipleMatch::Warn,
            _ => OnMultipleMatch::UseLast,
        };
        mode.on_no_match = match settings.get("on-no-match") {
            Some("deep-copy") => OnNoMatch::DeepCopy,
            Some("shallow-copy") => OnNoMatch::ShallowCopy,
            Some("deep-skip") => OnNoMatch::DeepSkip,
            Some("shallow-skip") => OnNoMatch::ShallowSkip,
            Some("fail") => OnNoMatch::Fail,
            _ => OnNoMatch::TextOnlyCopy,
        };
    }
    if compiler.names.has_accumulators {
        // Only then will all modes have been mentioned.
        let root = root.clone();
        compiler.defer(move |compiler| define_admissions(compiler, &root));
    }
    Ok(())
}

/// The initial mode decides which accumulators apply to the initial selection.
fn define_admissions(compiler: &mut Compiler, root: &Element) -> Result<()> {
    for mode in compiler.declared.modes.own.clone() {
        let list = compiler.declared.modes.settings.get(&mode).and_then(|settings| settings.get("use-accumulators"));
        let (list, selection) = (list.unwrap_or_default().to_owned(), compiler.draft.variable());
        let body = compiler.using_accumulators(root, &list, Expr::local(selection, root.span))?;
        let signature = Signature { parameters: vec![SequenceType::ANY], result: SequenceType::ANY };
        let routine = Routine::declared(RoutineKind::Auxiliary, None, "use-accumulators".into(), signature, root.span);
        let routine = compiler.draft.add_routine(routine);
        compiler.draft.define(routine, vec![selection], body);
        compiler.draft.mode_mut(mode).admission = Some(routine);
    }
    Ok(())
}

/// No node has a schema type, so a mode that needs types gets rules above all others that fail.
fn refuse_untyped_nodes(draft: &mut Draft, mode: ModeId) {
    let signature = Signature { parameters: Routine::focus_types(false).into(), result: SequenceType::ANY };
    let label = Symbol::Mode(draft.mode_mut(mode).name.clone()).to_string();
    let body =
        failure("XTTE3100", format!("{label} takes only typed nodes, and Tailfold is not schema-aware"), Span::NONE);
    let template = draft.add_routine(Routine::declared(RoutineKind::Template, None, label, signature, Span::NONE));
    let focus = draft.focus();
    draft.define(template, focus.variables().into(), body);
    let rule =
        |kind| Rule { test: Some(NodeTest::kind(kind)), guard: None, template, imports: 0..u32::MAX, priority: 0.0 };
    draft.mode_mut(mode).rules.extend([NodeKind::Element, NodeKind::Attribute].map(rule));
}

/// Gives each mode its rules.
pub fn finish(compiler: &mut Compiler) {
    for (membership, rules) in mem::take(&mut compiler.declared.modes.rules) {
        let modes = match &membership {
            Membership::All => &compiler.declared.modes.own,
            Membership::Listed(modes) => modes,
        };
        modes.iter().for_each(|mode| compiler.draft.mode_mut(*mode).rules.extend_from_slice(&rules));
    }
}

/// A routine that applies a mode's rules to its first argument, and passes on each parameter that they declare.
pub fn entry(draft: &mut Draft, mode: ModeId) -> RoutineId {
    let (program, mut seen) = (&draft.program, FxHashSet::default());
    let Mode { name, rules, admission, .. } = &program.modes[mode.0 as usize];
    let keywords = rules.iter().flat_map(|rule| &program[rule.template].keywords).filter(|name| seen.insert(**name));
    let (keywords, admission): (Vec<_>, _) = (keywords.copied().collect(), *admission);
    let signature = Signature { parameters: vec![SequenceType::ANY; 1 + keywords.len()], result: SequenceType::ANY };
    let declared =
        Routine::declared(RoutineKind::Template, None, Symbol::Mode(name.clone()).to_string(), signature, Span::NONE);
    let routine = draft.add_routine(Routine { keywords: keywords.clone(), ..declared });
    let variables: Vec<_> = (0..=keywords.len()).map(|_| draft.variable()).collect();
    let local = |variable: &Variable| Expr::local(*variable, Span::NONE);
    let parameters = keywords.into_iter().zip(variables[1..].iter().map(local)).collect();
    let mut select = local(&variables[0]);
    if let Some(routine) = admission {
        select = Expr::new(Kind::Call(Call { routine, arguments: [select].into() }), Span::NONE);
    }
    let apply = Apply { select, mode: Some(mode), search: Search::All, parameters };
    draft.define(routine, variables, Expr::new(Kind::Apply(Box::new(apply)), Span::NONE));
    routine
}
