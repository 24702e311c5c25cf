//! The functions through which a stylesheet asks what the processor has: `system-property` and `*-available`.
//!
//! With constant arguments the compiler answers at once, so that a branch for another processor costs nothing.

use std::sync::Arc;

use super::scope::{Intrinsic, Names};
use super::{exslt, vocabulary, xslt1};
use crate::ir::{Expr, Kind, Role, Span, ValueCall};
use crate::model::{AtomicType, Code, Error, Function, Namespaces, Native, Occurrence, QName, Result, Sequence};
use crate::model::{SequenceType, Signature, Text, lexical, ns};
use crate::xpath::syntax::SingleType;
use crate::xpath::{Context, is_later_than_xslt1};

/// The only ones of XSLT's own functions that a static expression may call.
pub const INTRINSICS: &[Intrinsic] = &[
    Intrinsic { name: "available-system-properties", arity: 0, reference_error: None, lower: property_names },
    Intrinsic { name: "element-available", arity: 1, reference_error: None, lower: element_available },
    Intrinsic { name: "function-available", arity: 1, reference_error: None, lower: function_available },
    Intrinsic { name: "function-available", arity: 2, reference_error: None, lower: function_available },
    Intrinsic { name: "system-property", arity: 1, reference_error: None, lower: system_property },
    Intrinsic { name: "type-available", arity: 1, reference_error: None, lower: type_available },
];

/// All are in the XSLT namespace.
const PROPERTIES: &[(&str, &str)] = &[
    ("is-schema-aware", "no"),
    ("product-name", "Tailfold"),
    ("product-version", env!("CARGO_PKG_VERSION")),
    ("supports-backwards-compatibility", "yes"),
    ("supports-dynamic-evaluation", "yes"),
    ("supports-higher-order-functions", "yes"),
    ("supports-namespace-axis", "yes"),
    ("supports-serialization", "yes"),
    ("supports-streaming", "no"),
    ("vendor", "Tailfold"),
    ("vendor-url", "urn:tailfold"),
    ("version", "3.0"),
    ("xpath-version", "3.1"),
    ("xsd-version", "1.1"),
];

/// What the XSLT 1.0 dialect says instead. Stylesheets choose their extensions and workarounds by the vendor.
const LIBXSLT_PROPERTIES: &[(&str, &str)] = &[
    ("product-name", "Tailfold"),
    ("vendor", "libxslt"),
    ("vendor-url", "http://xmlsoft.org/XSLT/"),
    ("version", "1.0"),
];

fn property_names(_: &mut Names, _: &mut Context, _: Vec<Expr>, span: Span) -> Result<Expr> {
    let names = PROPERTIES.iter().map(|(local, _)| QName::new("xsl", ns::XSL, local));
    Ok(Expr::constant(names.collect::<Sequence>(), span))
}

fn system_property(_: &mut Names, context: &mut Context, arguments: Vec<Expr>, span: Span) -> Result<Expr> {
    let question = Question { function: "system-property", default_namespace: "", code: "XTDE1390" };
    let properties = if context.static_context.xslt1 { LIBXSLT_PROPERTIES } else { PROPERTIES };
    Ok(question.ask(context, arguments, span, |name, _| Text::from(look_up(properties, name).unwrap_or("")).into()))
}

/// The value of a system property.
pub fn property(name: &QName) -> Option<&'static str> {
    look_up(PROPERTIES, name)
}

fn look_up(properties: &[(&str, &'static str)], name: &QName) -> Option<&'static str> {
    properties.iter().find(|(local, _)| name.is(ns::XSL, local)).map(|(_, value)| *value)
}

fn element_available(names: &mut Names, context: &mut Context, arguments: Vec<Expr>, span: Span) -> Result<Expr> {
    let default_namespace = names.namespaces.uri("").unwrap_or("");
    let question = Question { function: "element-available", default_namespace, code: "XTDE1440" };
    let is_xslt1 = context.static_context.xslt1;
    Ok(question.ask(context, arguments, span, move |name, _| is_implemented(name, is_xslt1).into()))
}

fn is_implemented(element: &QName, is_xslt1: bool) -> bool {
    let is_known = match element.local() {
        local if is_xslt1 => xslt1::vocabulary::is_available(local),
        local => local != "import-schema" && vocabulary::definition(local).is_some(),
    };
    (element.uri() == ns::XSL && is_known)
        || (exslt::adopted_name(element).is_some() && !(is_xslt1 && exslt::is_declaration(element)))
}

fn function_available(names: &mut Names, context: &mut Context, arguments: Vec<Expr>, span: Span) -> Result<Expr> {
    let (declared, builtins, is_xslt1) = (names.arities(), context.builtins, context.static_context.xslt1);
    let question = Question { function: "function-available", default_namespace: ns::FN, code: "XTDE1400" };
    Ok(question.ask(context, arguments, span, move |name, arity| {
        let is_declared = declared.get(name).is_some_and(|known| arity.is_none_or(|arity| known.contains(&arity)));
        let is_possible = arity != Some(usize::MAX) && !(is_xslt1 && is_later_than_xslt1(name));
        (is_possible && (is_declared || builtins.has(name, arity, is_xslt1))).into()
    }))
}

fn type_available(_: &mut Names, context: &mut Context, arguments: Vec<Expr>, span: Span) -> Result<Expr> {
    let static_context = context.static_context.clone();
    let default_namespace = static_context.namespaces.uri("").unwrap_or("");
    let question = Question { function: "type-available", default_namespace, code: "XTDE1428" };
    Ok(question.ask(context, arguments, span, |name, _| {
        let is_abstract =
            matches!(name.local(), "anyType" | "anySimpleType" | "anyAtomicType" | "NOTATION" | "untyped");
        (name.uri() == ns::XS && (is_abstract || SingleType::from_name(name.local()).is_some())).into()
    }))
}

/// A function of a name, which it takes as a string, and perhaps of an arity.
struct Question<'a> {
    function: &'static str,
    /// That of a name without a prefix.
    default_namespace: &'a str,
    /// The error for a string that is no name.
    code: &'static str,
}

impl Question<'_> {
    /// An arity that no function can have reaches `answer` as `usize::MAX`.
    fn ask(
        self,
        context: &mut Context,
        arguments: Vec<Expr>,
        span: Span,
        answer: impl Fn(&QName, Option<usize>) -> Sequence + Send + Sync + 'static,
    ) -> Expr {
        if let Some(notes) = &mut context.draft.notes {
            notes.inquiries.push(span);
        }
        let (mut namespaces, code) = (context.static_context.namespaces.clone(), self.code);
        namespaces.bind("", self.default_namespace);
        let body = move |values: Vec<Sequence>| {
            let arity = |value: &Sequence| value.as_integer().and_then(|arity| arity.try_into().ok());
            let arity = values.get(1).map(|value| arity(value).unwrap_or(usize::MAX));
            Ok(answer(&expanded(&values[0], &namespaces, code)?, arity))
        };
        let types = [AtomicType::String, AtomicType::Integer].map(|one| SequenceType::atomic(one, Occurrence::One));
        let parameters = types[..arguments.len()].to_vec();
        let constant =
            |(argument, required): (&Expr, &SequenceType)| required.convert(argument.as_constant()?.clone()).ok();
        let constants = arguments.iter().zip(&parameters).map(constant).collect::<Option<_>>();
        if let Some(Ok(value)) = constants.map(&body) {
            return Expr::constant(value, span);
        }
        let name = QName::new("fn", ns::FN, self.function);
        let convert = |(index, value)| context.convert(value, &types[index], Role::Argument(index, name.clone()));
        let arguments = arguments.into_iter().enumerate().map(convert).collect();
        let signature = Arc::new(Signature { parameters, result: SequenceType::ANY });
        let code = Code::Native(Native::new(move |_, values| body(values)));
        let function = Expr::constant(Function::new(Some(name), signature, code), span);
        Expr::new(Kind::CallValue(Box::new(ValueCall { function, arguments })), span)
    }
}

/// Reads an EQName, which is in the default namespace if it has no prefix.
fn expanded(written: &Sequence, namespaces: &Namespaces, code: &str) -> Result<QName> {
    let written = written.single().map(|item| item.string_value()).transpose()?;
    let name = lexical::trim(written.as_deref().unwrap_or(""));
    if lexical::is_ncname(name) {
        return Ok(QName::new("", namespaces.uri("").unwrap_or(""), name));
    }
    let invalid = || Error::dynamic(code, format!("'{name}' is not a name, or its prefix is not declared"));
    namespaces.resolve(name).ok_or_else(invalid)
}
