//! `xsl:message` and `xsl:assert`.

use super::{joined, recovery};
use crate::ir::{Expr, Handler, Kind, Try};
use crate::library::xslt::boolean;
use crate::model::{QName, Result, ns};
use crate::xslt::compiler::Compiler;
use crate::xslt::element::Element;
use crate::xslt::value_template::{fixed_text, string};

pub fn message(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let terminate =
        compiler.optional_value_template(element, "terminate")?.unwrap_or_else(|| string("no", element.span));
    if fixed_text(&terminate).is_some_and(|text| boolean(&text).is_none()) {
        return Err(element.required("terminate")?.invalid("yes or no"));
    }
    report(compiler, element, terminate, "XTMM9000")
}

/// A test that cannot be evaluated has failed.
pub fn assert(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let (test, span) = (compiler.expression(element, "test")?, element.span);
    let (body, error) = (compiler.call(element, "fn:boolean", vec![test])?, compiler.draft.variable());
    let handlers = vec![Handler { codes: None, body: Expr::constant(false, span) }];
    let holds = Expr::new(Kind::Try(Box::new(Try { body, error, handlers })), span);
    let check =
        Expr::conditional(holds, Expr::empty(span), report(compiler, element, string("yes", span), "XTMM9001")?, span);
    Ok(if compiler.environment.compile.has_assertions() { check } else { Expr::empty(span) })
}

fn report(compiler: &mut Compiler, element: &Element, terminate: Expr, default_code: &str) -> Result<Expr> {
    let select = compiler.optional_expression(element, "select")?;
    let content = joined(select.into_iter().chain([compiler.content(element)?]).collect(), element.span);
    let content = or_its_error(compiler, element, content)?;
    let default_code = Expr::constant(QName::new("err", ns::ERR, default_code), element.span);
    let code = compiler.optional_value_template(element, "error-code")?;
    compiler.call(element, "op:message", [content, terminate, default_code].into_iter().chain(code).collect())
}

/// An error in the content does not end the run: its description becomes the message.
fn or_its_error(compiler: &mut Compiler, element: &Element, body: Expr) -> Result<Expr> {
    let error = compiler.draft.variable();
    let handlers = vec![Handler { codes: None, body: recovery::particular(compiler, element, error, "description")? }];
    Ok(Expr::new(Kind::Try(Box::new(Try { body, error, handlers })), element.span))
}
