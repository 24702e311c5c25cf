//! `xsl:attribute-set`. A set is a template without parameters, which all its declarations share.

use rustc_hash::FxHashMap;

use super::cycles;
use crate::ir::{Call, DynamicVariable, Expr, Kind, Routine, RoutineId, RoutineKind};
use crate::model::{QName, Result, SequenceType, Signature};
use crate::xslt::compiler::Compiler;
use crate::xslt::components::{Symbol, Target, unreserved};
use crate::xslt::element::Element;
use crate::xslt::instructions::{instruction, joined};
use crate::xslt::load::Declaration;
use crate::xslt::xslt1::attribute_sets::{Flattened, flatten};

const USES: &str = "use-attribute-sets";

#[derive(Default)]
pub struct AttributeSets {
    /// The declarations of each set, by ascending import precedence.
    parts: FxHashMap<QName, Vec<Declaration>>,
    flattened: Flattened,
}

pub fn declare(compiler: &mut Compiler, declaration: &Declaration) -> Result<()> {
    let element = &declaration.element;
    let name = unreserved(element, element.declared_name()?)?;
    if compiler.declared.attribute_sets.parts.is_empty() {
        compiler.defer(|compiler| compiler.declared.attribute_sets.check_acyclic());
    }
    let parts = compiler.declared.attribute_sets.parts.entry(name.clone()).or_default();
    parts.push(declaration.clone());
    if parts.len() == 1 {
        let symbol = Symbol::AttributeSet(name.clone());
        let signature = Signature { parameters: Routine::focus_types(true).into(), result: SequenceType::ANY };
        let routine = Routine::declared(RoutineKind::Template, None, symbol.to_string(), signature, element.span);
        let routine = compiler.draft.add_routine(routine);
        compiler.names.components.declare(symbol, Target::Routine(routine), Some(declaration));
        compiler.defer(move |compiler| define(compiler, &name, routine));
    }
    Ok(())
}

fn define(compiler: &mut Compiler, name: &QName, routine: RoutineId) -> Result<()> {
    let (focus, parts) = (compiler.draft.focus(), compiler.declared.attribute_sets.parts[name].clone());
    let (first, span) = (&parts[0].element, parts[0].element.span);
    let lowered = compiler.with_focus(Some(focus), |compiler| -> Result<_> {
        if first.inherited.is_xslt1() {
            let AttributeSets { parts, flattened } = &mut compiler.declared.attribute_sets;
            return flatten(name, parts, flattened)?.iter().map(|attribute| instruction(compiler, attribute)).collect();
        }
        let lower = |Declaration { element, .. }: &Declaration| {
            let own = compiler.content(element)?;
            compiler.after_attribute_sets(element, own)
        };
        parts.iter().map(lower).collect()
    });
    let mut body = joined(lowered?, span);
    // A circle that leads through a template or another package shows only in the run.
    let mut may_recur = false;
    body.walk(&mut |expr| may_recur |= matches!(expr.kind, Kind::Call(_) | Kind::Apply(_)));
    if may_recur {
        let (open, own) = (Expr::new(Kind::Dynamic(DynamicVariable::AttributeSets), span), i64::from(routine.0));
        let open = compiler.call(first, "op:open-attribute-set", vec![open, Expr::constant(own, span)])?;
        body = Expr::bind(DynamicVariable::AttributeSets, open, body);
    }
    compiler.draft.define(routine, focus.variables().into(), body);
    Ok(())
}

fn used_by(element: &Element) -> Result<Vec<QName>> {
    element.names_in(USES).map_err(|error| error.with_code("XTSE0710"))
}

impl AttributeSets {
    fn check_acyclic(&self) -> Result<()> {
        let mut uses = FxHashMap::<_, Vec<_>>::default();
        for (name, part) in self.parts.iter().flat_map(|(name, parts)| parts.iter().map(move |part| (name, part))) {
            uses.entry(name.clone()).or_default().extend(used_by(&part.element)?);
        }
        cycles::dependency_order(&uses).map(drop).map_err(|name| {
            self.parts[name][0].element.error("XTSE0720", format!("the attribute set {name} uses itself"))
        })
    }
}

impl Compiler<'_> {
    /// The attributes of the sets that an element uses, and then its own content.
    pub fn after_attribute_sets(&mut self, element: &Element, content: Expr) -> Result<Expr> {
        let mut parts = Vec::new();
        for symbol in used_by(element)?.into_iter().map(Symbol::AttributeSet) {
            let Some(routine) = self.names.components.routine(&symbol) else {
                let missing = element.required(USES)?.error("XTSE0710", format!("there is no {symbol}"));
                let outcome = self.tolerate::<()>(element, Err(symbol.missed(missing)));
                self.draft.errors.recover(outcome)?;
                continue;
            };
            let arguments = self.focus_arguments(element.span).into();
            parts.push(Expr::new(Kind::Call(Call { routine, arguments }), element.span));
        }
        parts.push(content);
        Ok(joined(parts, element.span))
    }
}
