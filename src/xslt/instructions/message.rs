//! `xsl:message`.

use super::joined;
use crate::ir::{Expr, Handler, Kind, Try};
use crate::library::xslt::boolean;
use crate::model::Result;
use crate::xslt::compiler::Compiler;
use crate::xslt::element::Element;
use crate::xslt::value_template::{fixed_text, string};

pub fn message(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let select = compiler.optional_expression(element, "select")?;
    let content = joined(select.into_iter().chain([compiler.content(element)?]).collect(), element.span);
    let content = or_its_error(compiler, element, content)?;
    let terminate =
        compiler.optional_value_template(element, "terminate")?.unwrap_or_else(|| string("no", element.span));
    if fixed_text(&terminate).is_some_and(|text| boolean(&text).is_none()) {
        return Err(element.required("terminate")?.invalid("yes or no"));
    }
    let code = compiler.optional_value_template(element, "error-code")?;
    compiler.call(element, "op:message", [content, terminate].into_iter().chain(code).collect())
}

/// An error in the content does not end the run: its description becomes the message.
fn or_its_error(compiler: &mut Compiler, element: &Element, body: Expr) -> Result<Expr> {
    let (error, span) = (compiler.draft.variable(), element.span);
    let description =
        compiler.call(element, "array:get", vec![Expr::local(error, span), Expr::constant(2_i64, span)])?;
    let handlers = vec![Handler { codes: None, body: description }];
    Ok(Expr::new(Kind::Try(Box::new(Try { body, error, handlers })), span))
}
