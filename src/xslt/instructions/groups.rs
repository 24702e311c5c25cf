//! `xsl:for-each-group` and `xsl:analyze-string`: loops over records, each of which gives the body its context.

use super::control::{each_item, without_current_rule};
use super::sort::{Body, sorted};
use crate::ir::{DynamicVariable, Expr, Focus, Kind, Loop, LoopOrigin, Span, Variable};
use crate::model::{AtomicType, Occurrence, Result, Sequence, SequenceType};
use crate::xslt::compiler::Compiler;
use crate::xslt::element::{Element, leading};

const METHODS: [&str; 4] = ["group-by", "group-adjacent", "group-starting-with", "group-ending-with"];

fn has_keys(element: &Element) -> bool {
    METHODS[..2].iter().any(|method| element.attribute(method).is_some())
}

pub fn for_each_group(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let (sorts, content) = leading(&element.children, "sort");
    let groups = groups(compiler, element)?;
    let groups = sorted(compiler, element, &sorts, groups, |compiler, element, groups, keys| {
        each_group(compiler, element, groups, keys, LoopOrigin::Implied)
    })?;
    let body = |compiler: &mut Compiler| compiler.sequence_constructor(element, content);
    each_group(compiler, element, groups, &body, LoopOrigin::OverRecords)
}

fn groups(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let [method] = METHODS.into_iter().filter(|method| element.attribute(method).is_some()).collect::<Vec<_>>()[..]
    else {
        return Err(
            element.error("XTSE1080", format!("xsl:for-each-group needs exactly one of {}", METHODS.join(", ")))
        );
    };
    let (population, span) = (compiler.draft.variable(), element.span);
    let mut arguments = vec![Expr::local(population, span)];
    if has_keys(element) {
        let key = |compiler: &mut Compiler| {
            let key = compiler.expression(element, method)?;
            compiler.call(element, "op:parcel", vec![key])
        };
        arguments.push(each_item(compiler, element, Expr::local(population, span), &key)?);
        arguments.push(Expr::constant(element.flag("composite") == Some(true), span));
        arguments.push(compiler.optional_value_template(element, "collation")?.unwrap_or_else(|| Expr::empty(span)));
    } else if let Some(extra) = element.attribute("collation").or(element.attribute("composite")) {
        return Err(extra.error("XTSE1090", format!("{} does not go with {method}", extra.name)));
    } else {
        let item = compiler.draft.variable();
        let matches = compiler.pattern(element, element.required(method)?)?.matches(compiler, item)?;
        arguments
            .push(Loop::binding(Expr::local(population, span), item, matches).with_origin(LoopOrigin::Implied, span));
    }
    let select = compiler.expression(element, "select")?;
    Ok(Expr::let_in(population, select, compiler.call(element, &format!("op:{method}"), arguments)?))
}

fn each_group(
    compiler: &mut Compiler,
    element: &Element,
    groups: Expr,
    body: Body,
    origin: LoopOrigin,
) -> Result<Expr> {
    each_record(compiler, element, groups, origin, |compiler, group, focus| {
        let key = if has_keys(element) { field(compiler, element, group, 3)? } else { unset(element.span) };
        let body = Expr::bind(DynamicVariable::GroupingKey, key, body(compiler)?);
        let body = Expr::bind(DynamicVariable::Group, field(compiler, element, group, 2)?, body);
        Ok(Expr::let_in(focus.item, field(compiler, element, group, 1)?, body))
    })
}

pub fn analyze_string(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let (matching, rest) = leading(&element.children, "matching-substring");
    let (other, rest) = leading(rest, "non-matching-substring");
    if matching.len() > 1 || other.len() > 1 || !rest.iter().all(|child| child.is("fallback")) {
        let order = "xsl:matching-substring, xsl:non-matching-substring and xsl:fallback";
        return Err(element.error("XTSE0010", format!("xsl:analyze-string takes {order}, in this order")));
    }
    if matching.is_empty() && other.is_empty() {
        return Err(element.error("XTSE1130", "xsl:analyze-string needs a matching or a non-matching substring"));
    }
    let span = element.span;
    let arguments = vec![
        compiler.expression(element, "select")?,
        compiler.value_template(element, &element.required("regex")?.value)?,
        compiler.optional_value_template(element, "flags")?.unwrap_or_else(|| Expr::empty(span)),
    ];
    let substrings = compiler.call(element, "op:substrings", arguments)?;
    each_record(compiler, element, substrings, LoopOrigin::OverRecords, |compiler, part, focus| {
        let is_between = || {
            let string = SequenceType::atomic(AtomicType::String, Occurrence::One);
            Expr::new(Kind::InstanceOf(Box::new((Expr::local(part, span), string))), span)
        };
        let [matching, other] =
            [matching, other].map(|only| only.first().map_or(Ok(Expr::empty(span)), |only| compiler.content(only)));
        let body = Expr::bind(
            DynamicVariable::RegexGroups,
            Expr::local(part, span),
            Expr::conditional(is_between(), other?, matching?, span),
        );
        let whole =
            compiler.call(element, "op:regex-group", vec![Expr::constant(0_i64, span), Expr::local(part, span)])?;
        Ok(Expr::let_in(focus.item, Expr::conditional(is_between(), Expr::local(part, span), whole, span), body))
    })
}

/// A loop that sets the position and the size. The body gets the record, and must bind the context item.
pub fn each_record(
    compiler: &mut Compiler,
    element: &Element,
    records: Expr,
    origin: LoopOrigin,
    body: impl FnOnce(&mut Compiler, Variable, Focus) -> Result<Expr>,
) -> Result<Expr> {
    let (record, focus) = (compiler.draft.variable(), compiler.draft.focus());
    let body = compiler.with_focus(Some(focus), |compiler| body(compiler, record, focus))?;
    let each = Loop::focused(records, Focus { item: record, ..focus }, body);
    Ok(without_current_rule(each.with_origin(origin, element.span)))
}

/// A member of an array, counted from 1.
pub fn field(compiler: &mut Compiler, element: &Element, record: Variable, number: i64) -> Result<Expr> {
    compiler.call(element, "array:get", vec![Expr::local(record, element.span), Expr::constant(number, element.span)])
}

fn unset(span: Span) -> Expr {
    Expr::constant(Sequence::UNSET, span)
}
