//! `xsl:try` and `xsl:catch`.

use crate::ir::{Expr, Handler, Kind, Try, Variable};
use crate::model::{QName, Result, lexical, ns};
use crate::xslt::compiler::{Compiler, let_all};
use crate::xslt::element::Element;

/// The variables that a handler sees, in the order of the members of `Try::error`.
const PARTICULARS: [&str; 6] = ["code", "description", "value", "module", "line-number", "column-number"];

/// Output is always rolled back, which `rollback-output="no"` permits.
pub fn attempt(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let (content, rest) = element.children.split_at(element.children.iter().take_while(|it| !it.is("catch")).count());
    if rest.is_empty() || !rest.iter().all(|child| child.is("catch") || child.is("fallback")) {
        return Err(element.error("XTSE0010", "xsl:try must end with one or more xsl:catch"));
    }
    let body = match compiler.optional_expression(element, "select")? {
        Some(select) if content.iter().all(|child| child.is("fallback")) => select,
        Some(_) => return Err(element.error("XTSE3140", "xsl:try cannot have both a select attribute and content")),
        None => compiler.sequence_constructor(element, content)?,
    };
    let error = compiler.draft.variable();
    let catches = element.elements().filter(|child| child.is("catch"));
    let handlers = catches.map(|catch| compiler.scoped(|compiler| handler(compiler, catch, error)));
    let handlers = handlers.collect::<Result<_>>()?;
    Ok(Expr::new(Kind::Try(Box::new(Try { body, error, handlers })), element.span))
}

fn handler(compiler: &mut Compiler, catch: &Element, error: Variable) -> Result<Handler> {
    let tests = catch.attribute("errors").map(|errors| {
        lexical::tokens(&errors.value.text).map(|test| catch.name_test(errors, test, "")).collect::<Result<_>>()
    });
    let mut bindings = Vec::new();
    for name in PARTICULARS {
        let value = particular(compiler, catch, error, name)?;
        bindings.push((compiler.local(QName::new("err", ns::ERR, name)), value));
    }
    let body = let_all(bindings, compiler.select_or_content(catch, "XTSE3150")?);
    Ok(Handler { codes: tests.transpose()?.flatten(), body })
}

/// Brings the names of those variables into scope, for a handler that is only checked.
pub fn bind_particulars(compiler: &mut Compiler) {
    PARTICULARS.into_iter().for_each(|name| _ = compiler.local(QName::new("err", ns::ERR, name)));
}

/// What `$err:name` is for a caught error.
pub fn particular(compiler: &mut Compiler, element: &Element, error: Variable, name: &str) -> Result<Expr> {
    let position = PARTICULARS.iter().take_while(|known| **known != name).count() as i64 + 1;
    compiler.call(element, "array:get", vec![Expr::local(error, element.span), Expr::constant(position, element.span)])
}
