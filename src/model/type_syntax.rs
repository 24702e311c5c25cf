//! Types written as XPath writes them, for messages.

use std::fmt::{Display, Formatter, Result};

use super::{ItemType, NameTest, NodeKind, NodeTest, Occurrence, SequenceType, Signature, TypeSet, stack};

impl Display for SequenceType {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        let indicator = match self.occurrence {
            Occurrence::Zero => return out.write_str("empty-sequence()"),
            Occurrence::One => return self.item.fmt(out),
            Occurrence::Optional => '?',
            Occurrence::OneOrMore => '+',
            Occurrence::Any => '*',
        };
        match &self.item {
            // Without parentheses, the indicator would belong to the function's result.
            item @ ItemType::Function(Some(_)) => write!(out, "({item}){indicator}"),
            item => write!(out, "{item}{indicator}"),
        }
    }
}

impl Display for ItemType {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        stack::guarded(|| match self {
            Self::Any => out.write_str("item()"),
            Self::Atomic(atomic) => atomic.fmt(out),
            Self::Node(test) => test.fmt(out),
            Self::Function(None) => out.write_str("function(*)"),
            Self::Function(Some(signature)) => signature.fmt(out),
            Self::Map(None) => out.write_str("map(*)"),
            Self::Map(Some(entry)) => write!(out, "map({}, {})", entry.0, entry.1),
            Self::Array(None) => out.write_str("array(*)"),
            Self::Array(Some(member)) => write!(out, "array({member})"),
        })
    }
}

impl Display for Signature {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        out.write_str("function(")?;
        for (index, parameter) in self.parameters.iter().enumerate() {
            write!(out, "{}{parameter}", if index > 0 { ", " } else { "" })?;
        }
        write!(out, ") as {}", self.result)
    }
}

impl Display for NodeTest {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        match self {
            Self::Kinds(TypeSet::NODES) => out.write_str("node()"),
            Self::Kinds(TypeSet::NONE) => out.write_str("a node validated by a schema"),
            Self::Kinds(kinds) => {
                use NodeKind::{Attribute, Comment, Document, Element, Namespace, ProcessingInstruction, Text};
                let all = [Document, Element, Attribute, Text, Comment, ProcessingInstruction, Namespace];
                let present = all.into_iter().filter(|kind| kinds.intersects(TypeSet::node(*kind)));
                write!(out, "{}()", Vec::from_iter(present.map(NodeKind::keyword)).join("() | "))
            }
            Self::Named(kind, name) => write!(out, "{}({name})", kind.keyword()),
            Self::Document(element) => write!(out, "document-node({element})"),
            Self::Typed(test, _) => test.fmt(out),
        }
    }
}

impl Display for NameTest {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        match self {
            Self::Name(name) => write!(out, "{name}"),
            Self::Namespace(uri) => write!(out, "Q{{{uri}}}*"),
            Self::Unprefixed(local) => out.write_str(local),
            Self::Local(local) => write!(out, "*:{local}"),
        }
    }
}
