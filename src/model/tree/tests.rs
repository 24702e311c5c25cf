//! The axes against their definitions, on random trees.

use super::*;
use crate::model::{Attribute, NameTest, NodeTest, Receiver, Result};

fn random_tree(random: &mut fastrand::Rng, events: usize) -> Node {
    let (mut builder, mut depth) = (Builder::document(None), 0);
    let name = |random: &mut fastrand::Rng| QName::unqualified(&random.char('a'..='l').to_string());
    for _ in 0..events {
        match random.u8(..6) {
            0 | 1 => {
                let attribute = |name| Attribute { name: QName::unqualified(name), value: "v".into() };
                let namespaces = [("p", "urn:p")].into_iter().take(random.usize(..2)).collect();
                let attributes = ["a", "b"].map(attribute);
                builder.start_element(&name(random), &namespaces, &attributes[..random.usize(..3)]).unwrap();
                depth += 1;
            }
            2 | 3 if depth > 0 => {
                builder.end_element().unwrap();
                depth -= 1;
            }
            4 => builder.comment(&random.u16(..).to_string()).unwrap(),
            _ => builder.text(&random.u8(..).to_string()).unwrap(),
        }
    }
    builder.finish().unwrap()
}

fn is_on(axis: Axis, origin: &Node, node: &Node) -> bool {
    let is_above =
        |upper: &Node, lower: &Node| std::iter::successors(lower.parent(), Node::parent).any(|n| n == *upper);
    let is_content = |node: &Node| !matches!(node.kind(), NodeKind::Attribute | NodeKind::Namespace);
    let is_owned = node.parent().as_ref() == Some(origin);
    let is_sibling = is_content(origin) && is_content(node) && origin.parent() == node.parent();
    match axis {
        Axis::Child => is_owned && is_content(node),
        Axis::Attribute | Axis::Namespace => is_owned && node.kind() == axis.principal_kind(),
        Axis::Descendant => is_content(node) && is_above(origin, node),
        Axis::DescendantOrSelf => node == origin || is_on(Axis::Descendant, origin, node),
        Axis::SelfNode => node == origin,
        Axis::Parent => origin.parent().as_ref() == Some(node),
        Axis::Ancestor => is_above(node, origin),
        Axis::AncestorOrSelf => node == origin || is_above(node, origin),
        Axis::FollowingSibling => is_sibling && node > origin,
        Axis::PrecedingSibling => is_sibling && node < origin,
        Axis::Following => is_content(node) && node > origin && !is_above(origin, node),
        Axis::Preceding => is_content(node) && node < origin && !is_above(node, origin),
    }
}

#[test]
fn every_axis_agrees_with_its_definition() {
    let mut random = fastrand::Rng::with_seed(2);
    // The last tree is large enough to get an index of names.
    for events in (0..30).chain([150]) {
        let root = random_tree(&mut random, events);
        let mut all = Vec::new();
        for node in (0..root.tree.records.len() as u32).map(|index| root.at(index)) {
            let count = if node.kind() == NodeKind::Element { node.namespaces().iter().len() as u32 + 1 } else { 0 };
            all.extend((0..=count).map(|namespace| node.at_place(super::NodeIndex::new(node.index(), namespace))));
        }
        for (axis, name) in Axis::NAMED {
            assert_eq!((Axis::from_name(name), axis.name()), (Some(axis), name));
            let named = NodeTest::Named(axis.principal_kind(), NameTest::Name(QName::unqualified("a")));
            for (origin, test) in all.iter().flat_map(|origin| [(origin, &NodeTest::ANY), (origin, &named)]) {
                let mut expected = all.clone();
                expected.retain(|node| is_on(axis, origin, node) && test.matches(node));
                if axis.is_reverse() {
                    expected.reverse();
                }
                assert_eq!(origin.axis(axis, test).collect::<Vec<_>>(), expected, "{name} from {origin:?}");
            }
        }
        assert_eq!(root.tree.indexes().named.elements.get().is_some(), events > 30);
    }
}

/// Takes no grafts.
struct EventsOnly<'a>(&'a mut Builder);

impl Receiver for EventsOnly<'_> {
    fn start_element(&mut self, name: &QName, namespaces: &Namespaces, attributes: &[Attribute]) -> Result<()> {
        self.0.start_element(name, namespaces, attributes)
    }

    fn end_element(&mut self) -> Result<()> {
        self.0.end_element()
    }

    fn text(&mut self, text: &str) -> Result<()> {
        self.0.text(text)
    }

    fn comment(&mut self, text: &str) -> Result<()> {
        self.0.comment(text)
    }

    fn processing_instruction(&mut self, target: &QName, data: &str) -> Result<()> {
        self.0.processing_instruction(target, data)
    }
}

#[test]
fn a_temporary_document_keeps_its_pieces_in_order() {
    let mut random = fastrand::Rng::with_seed(5);
    for round in 0..500 {
        let (mut document, mut expected) = (TemporaryDocument::new(None), String::new());
        for _ in 0..round % 50 {
            let piece = random.alphabetic().to_string().repeat([0, 1, 3, 20, 300][random.usize(..5)]);
            expected.push_str(&piece);
            match random.u8(..40) {
                0 => document.text(&piece).and_then(|()| document.comment("c")).unwrap(),
                1..10 => document.text(&piece).unwrap(),
                _ => document.shared_text(&piece.into()).unwrap(),
            }
        }
        assert_eq!(document.finish().unwrap().as_str(), expected);
    }
}

#[test]
fn a_copy_has_the_same_nodes() {
    let mut random = fastrand::Rng::with_seed(3);
    let outline = |root: &Node| -> Vec<_> {
        let nodes = (0..root.tree.records.len() as u32).map(|index| root.at(index));
        nodes
            .map(|node| (format!("{node:?} {:?}", node.parent()), node.string_value(), node.namespaces().clone()))
            .collect()
    };
    for events in 0..100 {
        let (original, mut builder) = (random_tree(&mut random, events), Builder::document(None));
        original.send(&mut builder, true).unwrap();
        assert_eq!(outline(&builder.finish().unwrap()), outline(&original));

        let (mut grafted, mut expected) = (Builder::document(None), Builder::document(None));
        for node in (0..original.tree.records.len() as u32).map(|index| original.at(index)) {
            if node.kind() != NodeKind::Attribute {
                node.send(&mut grafted, true).unwrap();
                node.send(&mut EventsOnly(&mut expected), true).unwrap();
            }
        }
        assert_eq!(outline(&grafted.finish().unwrap()), outline(&expected.finish().unwrap()));
    }
}
