//! `xsl:map` and `xsl:map-entry`.

use crate::ir::Expr;
use crate::model::Result;
use crate::xslt::compiler::Compiler;
use crate::xslt::element::Element;

pub fn map(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let maps = compiler.content(element)?;
    compiler.call(element, "op:disjoint-maps", vec![maps])
}

pub fn entry(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let arguments = vec![compiler.expression(element, "key")?, compiler.select_or_content(element, "XTSE3280")?];
    compiler.call(element, "map:entry", arguments)
}
