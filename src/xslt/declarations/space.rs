//! `xsl:strip-space` and `xsl:preserve-space`.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::ir::Library;
use crate::model::{NameTest, QName, Result, lexical};
use crate::xslt::compiler::Compiler;
use crate::xslt::load::Declaration;

/// Says which elements of a source document lose their white-space-only text children.
#[derive(Clone, Default)]
pub struct SpaceRules {
    by_name: FxHashMap<QName, Verdict>,
    /// In declaration order. `None` is `*`.
    wildcards: Vec<(Option<NameTest>, Verdict)>,
}

#[derive(Clone, Copy)]
struct Verdict {
    /// The import precedence, then how specific the test is.
    rank: (u32, u8),
    strips: bool,
}

impl SpaceRules {
    /// Whether nothing is ever stripped.
    pub fn is_empty(&self) -> bool {
        !self.by_name.values().chain(self.wildcards.iter().map(|(_, verdict)| verdict)).any(|verdict| verdict.strips)
    }

    pub fn strips(&self, name: &QName) -> bool {
        let wildcards = self.wildcards.iter().filter(|(test, _)| test.as_ref().is_none_or(|test| test.matches(name)));
        let verdicts = wildcards.map(|(_, verdict)| verdict).chain(self.by_name.get(name));
        verdicts.max_by_key(|verdict| verdict.rank).is_some_and(|verdict| verdict.strips)
    }

    /// Gives the verdict that the same test had before.
    fn add(&mut self, test: Option<NameTest>, precedence: u32, strips: bool) -> Option<Verdict> {
        if let Some(NameTest::Name(name)) = test {
            return self.by_name.insert(name, Verdict { rank: (precedence, 2), strips });
        }
        let earlier = self.wildcards.iter().position(|(earlier, _)| *earlier == test);
        let earlier = earlier.map(|place| self.wildcards.remove(place).1);
        let rank = (precedence, u8::from(test.is_some()));
        self.wildcards.push((test, Verdict { rank, strips }));
        earlier
    }
}

pub fn declare(compiler: &mut Compiler, declaration: &Declaration) -> Result<()> {
    let (element, precedence) = (&declaration.element, declaration.precedence());
    let (attribute, strips) = (element.required("elements")?, element.is("strip-space"));
    for token in lexical::tokens(&attribute.value.text) {
        let test = element.name_test(attribute, token, &element.inherited.default_namespace)?;
        let earlier = compiler.declared.space.add(test, precedence, strips);
        if earlier.is_some_and(|earlier| earlier.rank.0 == precedence && earlier.strips != strips)
            && !element.inherited.is_compatible()
        {
            return Err(attribute.error("XTSE0270", format!("white space in {token} is both stripped and preserved")));
        }
    }
    Ok(())
}

/// The rules of a library hold only for the documents that it reads itself.
pub fn settle(compiler: &mut Compiler) {
    let rules = std::mem::take(&mut compiler.declared.space);
    let strip_space = (!rules.is_empty()).then(|| Box::new(move |name: &QName| rules.strips(name)) as _);
    if compiler.declared.linkage.is_library {
        compiler.names.library = Some(Arc::new(Library { strip_space }));
    } else {
        compiler.draft.program.strip_space = strip_space;
    }
}
