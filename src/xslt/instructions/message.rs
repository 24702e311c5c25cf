//! `xsl:message`.

use super::joined;
use crate::ir::Expr;
use crate::model::Result;
use crate::xslt::compiler::Compiler;
use crate::xslt::element::Element;
use crate::xslt::value_template::{fixed_text, string};

pub fn message(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let select = compiler.optional_expression(element, "select")?;
    let content = joined(select.into_iter().chain([compiler.content(element)?]).collect(), element.span);
    let terminate =
        compiler.optional_value_template(element, "terminate")?.unwrap_or_else(|| string("no", element.span));
    if fixed_text(&terminate).is_some_and(|text| crate::library::xslt::boolean(&text).is_none()) {
        return Err(element.required("terminate")?.invalid("yes or no"));
    }
    let code = compiler.optional_value_template(element, "error-code")?;
    compiler.call(element, "op:message", [content, terminate].into_iter().chain(code).collect())
}
