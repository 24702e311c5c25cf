//! Node constructors. The content of a node is a block, whose output is that node.

use super::planner::{Planner, Target};
use super::{Action, Element, Fast, Label, Leaf, ResultDocument, ShallowCopy, Slot};
use crate::ir::{self, Expr};
use crate::model::NodeKind;

impl Planner<'_> {
    fn content(&mut self, content: &Expr) -> Label {
        self.block(|planner| planner.plan(content, Target::Output))
    }

    pub fn document(&mut self, document: &ir::Document) {
        let content = self.content(&document.content);
        self.perform(Action::Document { content, base_uri: document.base_uri.clone() });
    }

    pub fn element(&mut self, element: &ir::Element) {
        let (content, inherit_namespaces) = (self.content(&element.content), element.inherit_namespaces);
        let (namespaces, base_uri) = (element.namespaces.clone(), element.base_uri.clone());
        self.with_operands(&[&element.name], |planner, operands| {
            let name = operands[0];
            planner.perform(Action::Element(Element { name, namespaces, inherit_namespaces, content, base_uri }));
        });
    }

    pub fn leaf(&mut self, leaf: &ir::Leaf) {
        let (ir::Leaf { kind, unescaped, .. }, base_uri, after) = (leaf, leaf.base_uri.clone(), self.next);
        self.with_operands(&[&leaf.name, &leaf.value], |planner, operands| {
            let [name, value] = [operands[0], operands[1]];
            planner.perform(Action::Leaf(Leaf { kind: *kind, name, value, unescaped: *unescaped, base_uri }));
            if planner.specialises && *kind == NodeKind::Text && !unescaped {
                planner.guard(Fast::WriteText(value), Slot::MAX, [after, Label::END]);
            }
        });
    }

    pub fn shallow_copy(&mut self, copy: &ir::ShallowCopy) {
        let (content, &ir::ShallowCopy { copy_namespaces, inherit_namespaces, .. }) =
            (self.content(&copy.content), copy);
        self.with_operands(&[&copy.source], |planner, operands| {
            let source = operands[0];
            planner.perform(Action::ShallowCopy(ShallowCopy { source, copy_namespaces, inherit_namespaces, content }));
        });
    }

    pub fn deep_copy(&mut self, copy: &ir::DeepCopy) {
        let (copy_namespaces, base_uri) = (copy.copy_namespaces, copy.base_uri.clone());
        self.with_operands(&[&copy.source], |planner, operands| {
            planner.perform(Action::DeepCopy { source: operands[0], copy_namespaces, base_uri });
        });
    }

    pub fn result_document(&mut self, document: &ir::ResultDocument) {
        let (content, namespaces) = (self.content(&document.content), document.namespaces.clone());
        self.with_operands(&[&document.href, &document.parameters], |planner, operands| {
            let [href, parameters] = [operands[0], operands[1]];
            let document = ResultDocument { href, parameters, namespaces, kind: document.kind, content };
            planner.perform(Action::ResultDocument(document));
        });
    }
}
