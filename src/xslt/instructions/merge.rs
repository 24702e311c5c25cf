//! `xsl:merge`.

use std::sync::Arc;

use super::control::each_item;
use super::groups::{each_record, field};
use super::{joined, sort};
use crate::ir::{Check, DynamicVariable, Expr, Loop, LoopOrigin, Role};
use crate::library::xslt::SORT_OPTIONS;
use crate::model::{AtomicType, Occurrence, Result, Sequence, SequenceType, Text, lexical};
use crate::xslt::compiler::Compiler;
use crate::xslt::element::{Element, leading};
use crate::xslt::tree_functions::snapshot_of;

pub fn merge(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let (sources, rest) = leading(&element.children, "merge-source");
    let (actions, rest) = leading(rest, "merge-action");
    let ([first, others @ ..], [action], true) =
        (&sources[..], &actions[..], rest.iter().all(|child| child.is("fallback")))
    else {
        return Err(
            element.error("XTSE0010", "xsl:merge takes one or more xsl:merge-source, then one xsl:merge-action")
        );
    };
    let lowered = sources.iter().map(|each| source(compiler, each)).collect::<Result<_>>()?;
    let mut agreed = options(compiler, first)?;
    for other in others {
        let count = |source: &Element| source.elements().filter(|child| child.is("merge-key")).count();
        if count(other) != count(first) {
            return Err(other.error("XTSE2200", "every merge source must have the same number of keys"));
        }
        let arguments = vec![agreed, options(compiler, other)?];
        agreed = compiler.call(other, "op:agreed-options", arguments)?;
    }
    let groups = compiler.call(element, "op:merge", vec![agreed, joined(lowered, element.span)])?;
    let outer = compiler.names.merge_sources.replace(names(&sources)?);
    let each = each_record(compiler, element, groups, LoopOrigin::OverRecords, |compiler, group, focus| {
        let body =
            Expr::bind(DynamicVariable::MergeKey, field(compiler, element, group, 3)?, compiler.content(action)?);
        let body = Expr::bind(DynamicVariable::MergeGroup, Expr::local(group, element.span), body);
        Ok(Expr::let_in(focus.item, field(compiler, element, group, 1)?, body))
    });
    compiler.names.merge_sources = outer;
    each
}

/// An empty string stands for a source that has no name.
fn names(sources: &[&Arc<Element>]) -> Result<Sequence> {
    let mut names = Vec::new();
    for source in sources {
        names.push(match source.attribute("name").map(|attribute| (attribute, attribute.value.trimmed())) {
            Some((attribute, name)) if !lexical::is_ncname(name) => return Err(attribute.invalid("a name")),
            Some((attribute, name)) if names.contains(&name) => {
                return Err(attribute.error("XTSE3190", format!("there is already a merge source {name}")));
            }
            named => named.map_or("", |(_, name)| name),
        });
    }
    Ok(names.into_iter().map(Text::from).collect())
}

fn options(compiler: &mut Compiler, source: &Element) -> Result<Expr> {
    let options = source.elements().map(|key| sort::options(compiler, key, &SORT_OPTIONS));
    Ok(joined(options.collect::<Result<_>>()?, source.span))
}

fn source(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    if element.children.is_empty() {
        return Err(element.error("XTSE0010", "xsl:merge-source needs an xsl:merge-key"));
    }
    let inputs = match anchors(compiler, element)? {
        Some(anchors) => each_item(compiler, element, anchors, &|compiler| input(compiler, element))?,
        None => input(compiler, element)?,
    };
    let needs_sorting = Expr::constant(element.flag("sort-before-merge") == Some(true), element.span);
    compiler.call(element, "op:array", vec![needs_sorting, inputs])
}

/// The items from each of which an input is selected.
fn anchors(compiler: &mut Compiler, element: &Element) -> Result<Option<Expr>> {
    let Some(uris) = compiler.optional_expression(element, "for-each-source")? else {
        // The Recommendation allows no list beside `for-each-item` either. Its test suite and Saxon do, to no effect.
        let has_stray_list =
            element.attribute("use-accumulators").is_some() && element.attribute("for-each-item").is_none();
        if has_stray_list || element.flag("streamable") == Some(true) {
            return Err(element.error("XTSE3195", "streamable and use-accumulators need for-each-source"));
        }
        compiler.used_accumulators(element)?;
        return compiler.optional_expression(element, "for-each-item");
    };
    if element.attribute("for-each-item").is_some() {
        return Err(element.error("XTSE3195", "a merge source cannot have both for-each-item and for-each-source"));
    }
    let strings = SequenceType::atomic(AtomicType::String, Occurrence::Any);
    let uris = uris.converted(Check::new(strings, "XPTY0004", Role::Other("for-each-source")));
    let read = |compiler: &mut Compiler| {
        let uri = compiler.context(element).item(element.span);
        compiler.source_document(element, uri)
    };
    each_item(compiler, element, uris, &read).map(Some)
}

fn input(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let (items, item, span) = (compiler.draft.variable(), compiler.draft.variable(), element.span);
    let mut select = compiler.expression(element, "select")?;
    if element.flag("streamable") == Some(true) {
        select = snapshot_of(compiler.names.has_accumulators, &mut compiler.context(element), select)?;
    }
    let keys = compiler.with_single_focus(item, span, |compiler| {
        Ok(joined(element.elements().map(|key| sort::key(compiler, key, "XTSE3200")).collect::<Result<_>>()?, span))
    })?;
    let keys = Loop::binding(Expr::local(items, span), item, keys).with_origin(LoopOrigin::Implied, span);
    Ok(Expr::let_in(items, select, compiler.call(element, "op:array", vec![Expr::local(items, span), keys])?))
}
