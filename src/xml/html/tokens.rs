//! Stands between html5ever's tokenizer and its tree builder, for what browsers and libxml2 do differently.

use std::cell::{OnceCell, RefCell};

use html5ever::tokenizer::{Tag, TagKind, Token, TokenSink, TokenSinkResult};
use html5ever::tree_builder::{TreeBuilder, TreeSink};
use html5ever::{LocalName, local_name};

use super::dom::{Dom, NodeId, Sink};

/// The elements that never have content.
const VOID: [&str; 18] = [
    "area", "base", "basefont", "bgsound", "br", "col", "embed", "frame", "hr", "img", "input", "keygen", "link",
    "meta", "param", "source", "track", "wbr",
];

pub struct Tokens {
    pub builder: TreeBuilder<NodeId, Sink>,
    /// Whether `/>` ends any element and no `tbody` is implied, as the stylesheets of xsltproc's users expect.
    as_libxml2: bool,
    /// The elements that no tag stands for.
    implied: RefCell<Vec<(NodeId, LocalName)>>,
    /// The first element like `<script/>`, which takes all the markup up to its end tag for text.
    pub runaway: OnceCell<LocalName>,
}

impl Tokens {
    pub fn new(builder: TreeBuilder<NodeId, Sink>, as_libxml2: bool) -> Self {
        Self { builder, as_libxml2, implied: RefCell::default(), runaway: OnceCell::new() }
    }

    pub fn finish(self) -> Dom {
        let mut dom = self.builder.sink.finish();
        for (element, name) in self.implied.into_inner() {
            match name {
                local_name!("tbody") | local_name!("colgroup") => dom.dissolve(element),
                local_name!("head") | local_name!("body") if dom[element].first_child.is_none() => {
                    dom.dissolve(element)
                }
                _ => {}
            }
        }
        dom
    }
}

impl TokenSink for Tokens {
    type Handle = NodeId;

    fn process_token(&self, token: Token, line: u64) -> TokenSinkResult<NodeId> {
        let (name, is_empty) = match &token {
            Token::TagToken(Tag { kind: TagKind::StartTag, name, self_closing, .. }) => {
                (Some(name.clone()), *self_closing && !VOID.contains(&&**name))
            }
            _ => (None, false),
        };
        let first = self.builder.sink.next_id();
        let result = self.builder.process_token(token, line);
        if !is_empty && !self.as_libxml2 {
            return result;
        }
        let mut made = self.builder.sink.html_elements_from(first);
        let own = made.pop_if(|(_, last)| Some(&*last) == name.as_ref()).filter(|_| is_empty);
        if self.as_libxml2 {
            self.implied.borrow_mut().extend(made);
        }
        match (own, &result) {
            (Some((_, name)), _) if self.as_libxml2 => {
                let (kind, attrs) = (TagKind::EndTag, Vec::new());
                let end = Tag { kind, name, self_closing: false, attrs, had_duplicate_attributes: false };
                return self.builder.process_token(Token::TagToken(end), line);
            }
            (Some((_, name)), TokenSinkResult::RawData(_)) => _ = self.runaway.set(name),
            _ => {}
        }
        result
    }

    fn end(&self) {
        self.builder.end();
    }

    fn adjusted_current_node_present_but_not_in_html_namespace(&self) -> bool {
        self.builder.adjusted_current_node_present_but_not_in_html_namespace()
    }
}
