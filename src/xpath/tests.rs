//! The table of built-ins, as the compiler sees it.

use std::sync::Arc;

use super::{Builtins, Context};
use crate::ir::{Draft, Expr, Span};
use crate::library::BUILTINS;

#[test]
fn every_arity_of_every_builtin_resolves_to_its_own_declaration() {
    let builtins = &*Box::leak(Box::new(Builtins::new(BUILTINS.iter().map(|it| (it.declaration, &it.properties)))));
    let mut draft = Draft::default();
    let mut context = Context { draft: &mut draft, builtins, static_context: Arc::default(), focus: None };
    for (index, builtin) in (0..).zip(BUILTINS) {
        let found = builtins.get(index).unwrap_or_else(|| panic!("cannot parse {}", builtin.declaration));
        Arc::make_mut(&mut context.static_context).xslt1 = found.properties.is_xslt1;
        for arity in found.declaration.arities().take(8) {
            let resolved =
                builtins.find_declared(found.name, arity, found.properties.is_xslt1).map(|found| found.index);
            assert_eq!(resolved, Some(index), "{}#{arity} is declared twice", found.name);
            let arguments = (0..arity).map(|_| Expr::empty(Span::NONE)).collect();
            if let Err(error) = context.call(found.name, arguments, Span::NONE) {
                panic!("{}#{arity}: {error}", found.name);
            }
        }
    }
}
