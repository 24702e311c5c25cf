//! Variables, parameters, templates and functions that nothing uses.

use rustc_hash::{FxHashMap, FxHashSet};

use super::extensions::Missing;
use super::graph::Vertex;
use super::names::Category;
use super::{Finding, Lint, Scope, Subject};
use crate::ir::{Kind, Let, Variable};
use crate::limits;
use crate::model::setting::ENTRY_TEMPLATE;
use crate::model::{Location, Node, NodeKind, QName, Region, lexical, ns};
use crate::xslt::{Definition, Symbol};

pub fn locals(subject: &Subject, missing: &Missing) -> Vec<Finding> {
    let Subject { outline, program, graph, mentions, .. } = subject;
    let mut unread = FxHashMap::<Variable, &Let>::default();
    for routine in &program.routines {
        routine.body.walk(&mut |expr| match &expr.kind {
            Kind::Let(binding) if !graph.is_read(binding.variable) => _ = unread.insert(binding.variable, binding),
            _ => {}
        });
    }
    // An extension of another processor may look a variable up for itself, as those of DocBook do.
    let has_purpose = |it: &Let| graph.has_effects(program, &it.value) || missing.is_for_other_processors(&it.body);
    let name_if_unused = |variable, binding: Option<&Let>| {
        limits::checkpoint();
        let name = program.name_of(variable).filter(|name| !graph.is_read(variable) && !is_excused(name))?;
        (!binding.is_some_and(has_purpose)).then_some(name)
    };
    let owners: FxHashMap<_, _> = outline.definitions.iter().map(|it| (it.element.node.identity(), it)).collect();
    let mut findings = Vec::new();
    for (variable, node) in outline.draft.notes.iter().flat_map(|notes| &notes.locals) {
        let binding = unread.remove(variable);
        let Some(name) = name_if_unused(*variable, binding).filter(|it| !mentions.has_local(node, it)) else {
            continue;
        };
        let scope = match node.parent().and_then(|parent| owners.get(&parent.identity())) {
            Some(owner) if is_parameter(node) => (!keeps_signature(subject, owner, node)).then_some(Scope::Named),
            // One that has no binding is a parameter of `xsl:iterate`, or else lies in code that has been dropped.
            _ => (binding.is_some() || (is_parameter(node) && !subject.has_errors)).then_some(Scope::Anywhere),
        };
        findings.extend(scope.map(|scope| unused(is_parameter(node), name, name_region(node), scope)));
    }
    // What is left has been bound by `let`, or by the compiler.
    for (variable, binding) in unread {
        let name = name_if_unused(variable, Some(binding)).filter(|name| !mentions.has_variable(name));
        let place = name.zip(program.sources.region(binding.value.span));
        let place = place.and_then(|(name, value)| Some((name, binder_region(name, value)?)));
        findings.extend(place.map(|(name, region)| unused(false, name, Some(region), Scope::Anywhere)));
    }
    findings
}

/// Whether an unread parameter of a template or a function may be there only to fit a signature.
fn keeps_signature(subject: &Subject, owner: &Definition, parameter: &Node) -> bool {
    owner.is_for_others()
        || owner.routine.is_none_or(|routine| subject.graph.is_item(routine))
        // By custom, this is how a template offers to work on another node than the current one.
        || parameter.attribute("", "select").is_some_and(|default| lexical::trim(default.as_str()) == ".")
        || is_hook(owner)
}

fn has_default(parameter: &Node) -> bool {
    parameter.attribute("", "select").is_some() || parameter.children().next().is_some()
}

/// Whether it is a template that has optional parameters and no body, and so is there to be overridden.
fn is_hook(definition: &Definition) -> bool {
    let is_void = |node: &Node| match node.kind() {
        NodeKind::Text => lexical::trim(node.as_str()).is_empty(),
        kind => kind != NodeKind::Element,
    };
    let content = || definition.element.node.children().filter(|node| !is_void(node));
    content().all(|node| is_parameter(&node)) && content().any(|node| has_default(&node))
}

fn is_parameter(node: &Node) -> bool {
    node.name().is_some_and(|name| name.is(ns::XSL, "param"))
}

/// Those at the top level.
pub fn definitions(subject: &Subject) -> Vec<Finding> {
    let (definitions, scope) = (&subject.outline.definitions, subject.scope_of_uncalled());
    // The arities of a name are one function with optional parameters, which any of them puts to use.
    let called = definitions.iter().filter_map(|definition| match (&definition.symbol, definition.routine?) {
        (Some(Symbol::Function(name, _)), routine) if subject.graph.is_used(Vertex::Routine(routine)) => Some(name),
        _ => None,
    });
    let called = called.collect();
    definitions.iter().filter_map(|it| definition(subject, it, &called, scope)).collect()
}

fn definition(
    subject: &Subject,
    definition: &Definition,
    called: &FxHashSet<&QName>,
    scope_of_uncalled: Scope,
) -> Option<Finding> {
    let (Subject { program, graph, mentions, .. }, Definition { element, routine, .. }) = (subject, definition);
    let is_used = routine.map_or(element.static_value.is_none(), |it| graph.is_used(Vertex::Routine(it)));
    if definition.is_for_others() || is_used || subject.is_entry_point(definition) {
        return None;
    }
    let is_unwanted = |category, name| !is_excused(name) && !mentions.has_global(category, name);
    let uncalled = |lint, message| Finding::new(lint, message, name_region(&element.node), scope_of_uncalled);
    match definition.symbol.as_ref()? {
        Symbol::Variable(name) if is_unwanted(Category::Variable, name) => {
            let has_effects = routine.is_some_and(|routine| graph.has_effects(program, &program[routine].body));
            (!has_effects).then(|| unused(element.is("param"), name, name_region(&element.node), Scope::Named))
        }
        Symbol::Template(name)
            if element.attribute("match").is_none() && !is_hook(definition) && is_unwanted(Category::Routine, name) =>
        {
            let help = format!("if runs start with it, check with {}", super::with_name(ENTRY_TEMPLATE, name));
            Some(uncalled(Lint::UnusedTemplate, format!("the template {name} is never called")).with_help(help))
        }
        symbol @ Symbol::Function(name, _) if !called.contains(name) && is_unwanted(Category::Routine, name) => {
            Some(uncalled(Lint::UnusedFunction, format!("the function {symbol} is never called")))
        }
        _ => None,
    }
}

fn unused(is_param: bool, name: &QName, region: Option<Region>, scope: Scope) -> Finding {
    let (lint, noun) = if is_param { (Lint::UnusedParameter, "parameter") } else { (Lint::UnusedVariable, "variable") };
    Finding::new(lint, format!("the {noun} ${name} is never used"), region, scope)
}

/// An underscore says that the author knows.
fn is_excused(name: &QName) -> bool {
    name.local().starts_with('_')
}

fn name_region(declaration: &Node) -> Option<Region> {
    declaration.attribute("", "name").as_ref().unwrap_or(declaration).region()
}

/// The `$name` of the `$name :=` that stands before a value.
fn binder_region(name: &QName, value: Region) -> Option<Region> {
    let source = value.location.source;
    let before = source.text.get(..value.bytes.start)?.trim_end_matches(|it: char| it == '(' || it.is_whitespace());
    let binder = before.strip_suffix(":=")?.trim_end();
    let bytes = binder.strip_suffix(name.lexical())?.strip_suffix('$')?.len()..binder.len();
    Some(Region { location: Location { offset: bytes.start, source }, bytes })
}
