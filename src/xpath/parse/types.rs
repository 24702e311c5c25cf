//! Sequence types and kind tests.

use std::sync::Arc;

use super::lexer::{self, Qualifier, Token};
use super::{Fault, Parsed, Parser};
use crate::model::{
    Annotation, AtomicType, Error, ItemType, NameTest, NodeKind, NodeTest, Occurrence, QName, SequenceType, Signature,
    TypeSet, lexical, ns, stack,
};
use crate::xpath::suggestion::suggest;
use crate::xpath::syntax::SingleType;

/// Types are compared, printed and dropped by plain recursion, which this keeps shallow.
const DEEPEST_TYPE: usize = 100;

impl<'t> Parser<'t> {
    pub(super) fn sequence_type(&mut self) -> Parsed<SequenceType> {
        if self.word() == "empty-sequence" && self.following().starts_with('(') {
            self.open()?;
            self.expect(")")?;
            return Ok(SequenceType { item: ItemType::Any, occurrence: Occurrence::Zero });
        }
        let item = self.item_type()?;
        let occurrence = match self.word() {
            "?" => Occurrence::Optional,
            "*" => Occurrence::Any,
            "+" => Occurrence::OneOrMore,
            _ => return Ok(SequenceType { item, occurrence: Occurrence::One }),
        };
        self.advance()?;
        Ok(SequenceType { item, occurrence })
    }

    /// Passes a keyword and its `(`.
    fn open(&mut self) -> Parsed<()> {
        self.advance()?;
        self.expect("(")
    }

    fn item_type(&mut self) -> Parsed<ItemType> {
        if self.type_depth == DEEPEST_TYPE {
            let error = Error::limit(format!("this type is nested more than {DEEPEST_TYPE} deep"))
                .with_help("this limit is fixed: write item()* for the inner levels");
            return Err(Fault { error: error.with_code("XPDY0130"), offset: self.offset });
        }
        self.type_depth += 1;
        let item = stack::guarded(|| match self.word() {
            "(" => {
                self.advance()?;
                let item = self.item_type()?;
                self.expect(")").map(|()| item)
            }
            _ if self.kind_keyword().is_some() => Ok(ItemType::Node(match self.kind_test()? {
                (test, Some(annotation)) if annotation != Annotation::ANY => NodeTest::Typed(test.into(), annotation),
                (test, _) => test,
            })),
            "item" | "function" | "map" | "array" if self.following().starts_with('(') => self.structured_type(),
            _ => self.atomic_type().map(ItemType::Atomic),
        });
        self.type_depth -= 1;
        item
    }

    fn structured_type(&mut self) -> Parsed<ItemType> {
        let keyword = self.word();
        self.open()?;
        let item = match keyword {
            "item" => ItemType::Any,
            "function" if self.accept("*")? => ItemType::Function(None),
            "function" => {
                let parameters = self.list(")", Self::sequence_type)?;
                self.expect("as")?;
                return Ok(ItemType::Function(Some(Arc::new(Signature { parameters, result: self.sequence_type()? }))));
            }
            "map" if self.accept("*")? => ItemType::Map(None),
            "map" => {
                let key = self.atomic_type()?;
                self.expect(",")?;
                ItemType::Map(Some(Arc::new((key, self.sequence_type()?))))
            }
            _ if self.accept("*")? => ItemType::Array(None),
            _ => ItemType::Array(Some(Arc::new(self.sequence_type()?))),
        };
        self.expect(")")?;
        Ok(item)
    }

    fn type_name(&mut self) -> Parsed<(QName, usize)> {
        let offset = self.offset;
        if !matches!(self.token, Token::Name(..)) {
            return Err(self.unexpected("a type"));
        }
        Ok((self.name(self.default_namespace())?, offset))
    }

    fn atomic_type(&mut self) -> Parsed<AtomicType> {
        let (name, offset) = self.type_name()?;
        Ok(schema_name(&name).and_then(AtomicType::from_name).unwrap_or_else(|| {
            self.postpone(unknown_type("XPST0051", &name, "an atomic type"), offset);
            AtomicType::Error
        }))
    }

    pub(super) fn single_type(&mut self) -> Parsed<SingleType> {
        let (name, offset) = self.type_name()?;
        let allows_empty = self.accept("?")?;
        if let Some(target) = schema_name(&name).and_then(SingleType::from_name) {
            return Ok(SingleType { allows_empty, ..target });
        }
        let error = match schema_name(&name) {
            Some("anyAtomicType" | "anySimpleType" | "NOTATION") => {
                Error::compile("XPST0080", format!("nothing can be cast to the abstract type {name}"))
            }
            _ => unknown_type("XQST0052", &name, "a simple type"),
        };
        self.postpone(error, offset);
        Ok(SingleType { atomic: AtomicType::Error, is_list: false, allows_empty })
    }

    pub(super) fn is_kind_name(&self) -> bool {
        matches!(
            self.word(),
            "node"
                | "text"
                | "comment"
                | "element"
                | "attribute"
                | "document-node"
                | "namespace-node"
                | "processing-instruction"
                | "schema-element"
                | "schema-attribute"
        )
    }

    /// The keyword of the kind test that starts here, if one does.
    pub(super) fn kind_keyword(&self) -> Option<&'t str> {
        (self.is_kind_name() && self.following().starts_with('(')).then(|| self.word())
    }

    /// A kind test, and the schema type that it names, if any.
    pub(super) fn kind_test(&mut self) -> Parsed<(NodeTest, Option<Annotation>)> {
        let keyword = self.word();
        self.open()?;
        let test = match keyword {
            "node" => (NodeTest::ANY, None),
            "text" => (NodeTest::kind(NodeKind::Text), None),
            "comment" => (NodeTest::kind(NodeKind::Comment), None),
            "namespace-node" => (NodeTest::kind(NodeKind::Namespace), None),
            "processing-instruction" => (self.target_test()?, None),
            "element" => self.name_and_type(NodeKind::Element)?,
            "attribute" => self.name_and_type(NodeKind::Attribute)?,
            "document-node" if matches!(self.kind_keyword(), Some("element" | "schema-element")) => {
                let (element, annotation) = self.kind_test()?;
                (NodeTest::Document(Box::new(element)), annotation)
            }
            "document-node" => (NodeTest::kind(NodeKind::Document), None),
            _ => {
                let (offset, name) = (self.offset, self.name("")?);
                let message = format!("no schema declares {name}: schemas cannot be imported");
                self.postpone(Error::compile("XPST0008", message), offset);
                (NodeTest::Kinds(TypeSet::NONE), Some(Annotation::ANY))
            }
        };
        self.expect(")")?;
        Ok(test)
    }

    fn target_test(&mut self) -> Parsed<NodeTest> {
        let target = match self.token {
            Token::Name(Qualifier::None, target) => QName::unqualified(target),
            Token::String(quoted) => QName::unqualified(lexical::trim(&lexer::string_value(quoted))),
            _ => return Ok(NodeTest::kind(NodeKind::ProcessingInstruction)),
        };
        if !lexical::is_ncname(target.local()) {
            let message = format!("\"{target}\" cannot be the name of a processing instruction");
            self.postpone(Error::compile("XPTY0004", message), self.offset);
        }
        self.advance()?;
        Ok(NodeTest::Named(NodeKind::ProcessingInstruction, NameTest::Name(target)))
    }

    fn name_and_type(&mut self, kind: NodeKind) -> Parsed<(NodeTest, Option<Annotation>)> {
        if self.word() == ")" {
            return Ok((NodeTest::kind(kind), None));
        }
        let test = self.name_or_star(kind)?;
        if !self.accept(",")? {
            return Ok((test, None));
        }
        let (name, offset) = self.type_name()?;
        let is_nillable = kind == NodeKind::Attribute || self.accept("?")?;
        // No node is validated, so only the types above `xs:untyped` and `xs:untypedAtomic` have instances.
        let inhabited: &[_] = match kind {
            NodeKind::Element => &["anyType", "untyped"],
            _ => &["anyType", "anySimpleType", "anyAtomicType", "untypedAtomic"],
        };
        if let Some(depth) = inhabited.iter().position(|local| schema_name(&name) == Some(local)) {
            return Ok((test, Some(Annotation { depth: depth as u8, is_nillable })));
        }
        let is_known = |local| {
            matches!(local, "untyped" | "anySimpleType" | "anyAtomicType" | "untypedAtomic" | "NOTATION")
                || SingleType::from_name(local).is_some()
        };
        if !schema_name(&name).is_some_and(is_known) {
            self.postpone(unknown_type("XPST0008", &name, "a schema type"), offset);
        }
        Ok((NodeTest::Kinds(TypeSet::NONE), Some(Annotation::ANY)))
    }
}

/// The local part of a name in the namespace of XML Schema.
fn schema_name(name: &QName) -> Option<&str> {
    (name.uri() == ns::XS).then(|| name.local())
}

#[cold]
fn unknown_type(code: &str, name: &QName, expected: &str) -> Error {
    let error = Error::compile(code, format!("{name} is not {expected}"));
    let known = AtomicType::ALL.iter().map(|atomic| (atomic.name(), atomic.to_string()));
    suggest(error, name, known)
}
