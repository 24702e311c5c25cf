//! `xsl:key`. All the declarations of one name make one routine, which lists a tree's nodes with their keys.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::ir::{Expr, Kind, Loop, LoopOrigin, Routine, RoutineId, RoutineKind, Step, Variable};
use crate::library::xslt::collation;
use crate::model::tree::Axis;
use crate::model::{Collation, ErrorKind, NodeKind, NodeTest, QName, Result, SequenceType, Signature, TypeSet};
use crate::xslt::compiler::Compiler;
use crate::xslt::components::{Symbol, Target, unreserved};
use crate::xslt::element::Element;
use crate::xslt::instructions::joined;
use crate::xslt::load::Declaration;
use crate::xslt::value_template::string;
use crate::xslt::xslt1::STRINGS;

pub type Keys = FxHashMap<RoutineId, Vec<Arc<Element>>>;

pub fn declare(compiler: &mut Compiler, declaration: &Declaration) -> Result<()> {
    let element = &declaration.element;
    let name = unreserved(element, element.declared_name()?)?;
    let symbol = Symbol::Key(name.clone());
    let routine = compiler.names.components.routine(&symbol).unwrap_or_else(|| {
        let routine = add_definition(compiler, element, name, &symbol);
        compiler.names.components.declare(symbol, Target::Routine(routine), None);
        compiler.defer(move |compiler| define(compiler, routine));
        routine
    });
    compiler.declared.keys.entry(routine).or_default().push(element.clone());
    Ok(())
}

/// The routine of a key or an accumulator, which takes the root of a tree.
pub fn add_definition(compiler: &mut Compiler, element: &Element, name: QName, symbol: &Symbol) -> RoutineId {
    let signature = Signature { parameters: vec![SequenceType::NODE], result: SequenceType::ANY };
    let routine = Routine::declared(RoutineKind::Auxiliary, Some(name), symbol.to_string(), signature, element.span);
    compiler.draft.add_routine(routine)
}

fn define(compiler: &mut Compiler, routine: RoutineId) -> Result<()> {
    let elements = compiler.declared.keys.remove(&routine).unwrap_or_default();
    let Some(first) = elements.first() else { return Ok(()) };
    let is_composite = |element: &Element| element.flag("composite") == Some(true);
    let (collation, root, span) = (key_collation(first)?, compiler.draft.variable(), first.span);
    let mut entries = Vec::new();
    for element in &elements {
        if key_collation(element)? != collation {
            return Err(element.error("XTSE1220", "the declarations of a key must have the same collation"));
        }
        if is_composite(element) != is_composite(first) {
            return Err(element.error("XTSE1222", "the declarations of a key must all be composite, or none"));
        }
        entries.push(keyed_nodes(compiler, element, root)?);
    }
    let parts = vec![
        string(collation.uri(), span),
        Expr::constant(is_composite(first), span),
        Expr::constant(elements.iter().any(|element| element.inherited.is_compatible()), span),
        joined(entries, span),
    ];
    let body = compiler.call(first, "op:array", parts)?;
    compiler.draft.define(routine, vec![root], body);
    Ok(())
}

fn key_collation(element: &Element) -> Result<Collation> {
    let static_context = &element.inherited.static_context;
    let Some(attribute) = element.attribute("collation") else { return Ok(static_context.collation.clone()) };
    collation(attribute.value.trimmed(), static_context.base_uri.as_deref(), "XTSE1210")
        .map_err(|error| error.with_kind(ErrorKind::Static).over(attribute.node.region()))
}

/// Each node that matches, followed by the parcel of its key.
fn keyed_nodes(compiler: &mut Compiler, element: &Element, root: Variable) -> Result<Expr> {
    if element.attribute("use").is_some() != element.children.is_empty() {
        return Err(element.error("XTSE1205", "xsl:key needs either a use attribute or content"));
    }
    let (node, span) = (compiler.draft.variable(), element.span);
    let pattern = compiler.pattern(element, element.required("match")?)?;
    let key =
        compiler.with_single_focus(node, span, |compiler| match compiler.optional_expression(element, "use")? {
            Some(key) => Ok(key),
            None => compiler.content(element),
        })?;
    let key = if element.inherited.is_xslt1() { compiler.as_xpath1(element, key, STRINGS) } else { key };
    let entry = joined(vec![Expr::local(node, span), compiler.call(element, "op:parcel", vec![key])?], span);
    let body = Expr::conditional(pattern.matches(compiler, node)?, entry, Expr::empty(span), span);

    let test = pattern.test().unwrap_or(NodeTest::ANY);
    let step = |origin, axis, test| Expr::new(Kind::Step(Box::new(Step { origin, axis, test })), span);
    let descendants = |test| step(Expr::local(root, span), Axis::DescendantOrSelf, test);
    let mut candidates = vec![descendants(test.clone())];
    for axis in [Axis::Attribute, Axis::Namespace] {
        if test.kinds().intersects(TypeSet::node(axis.principal_kind())) {
            candidates.push(step(descendants(NodeTest::kind(NodeKind::Element)), axis, test.clone()));
        }
    }
    Ok(Loop::binding(joined(candidates, span), node, body).with_origin(LoopOrigin::Implied, span))
}
