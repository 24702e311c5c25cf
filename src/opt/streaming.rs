//! Decides which expressions can run on a record stream, where a record has its ancestors' start tags and nothing else
//! of the document. The terms are those of streamability in XSLT 3.0. It reads expressions before the passes do.

use rustc_hash::FxHashMap;

use crate::ir::properties::Usage;
use crate::ir::{Conversion, Expr, Intrinsic, Kind, Variable};
use crate::model::tree::Axis;
use crate::model::{ItemType, NodeKind, NodeTest, Occurrence, SequenceType, TypeSet, stack};

const NODES: SequenceType = SequenceType { item: ItemType::Node(NodeTest::ANY), occurrence: Occurrence::Any };

/// Where a value's nodes of the streamed document lie.
#[derive(Clone, Copy, PartialEq)]
enum Posture {
    /// It has none.
    Grounded,
    /// Each has all its content, and so have so many of its ancestors.
    Whole(u32),
    /// They may be ancestors of the record, whose content is missing.
    Climbing,
    /// The document node.
    Root,
}

/// Whether an expression needs no more than its context item's content, and the start tags of that item's ancestors.
pub fn needs_only_record(expr: &Expr, item: Variable) -> bool {
    Analysis::with(item, Posture::Whole(0)).posture(expr).is_some() && !may_meet_itself(expr)
}

/// Turns an expression that selects records, with the document as its context item, into one that selects the elements
/// which must stay whole for it. That one reads only start tags. `None` if the whole document is needed.
pub fn elements_to_keep_whole(mut selection: Expr, item: Variable) -> Option<Expr> {
    if may_meet_itself(&selection) {
        return None;
    }
    let decided = Analysis::with(item, Posture::Root).trim(&mut selection, item)?;
    matches!(decided, Decided::Fully | Decided::Partly(Posture::Whole(_))).then_some(selection)
}

/// Whether it loads a document, which may be the streamed one, and asks about the identity of nodes.
fn may_meet_itself(expr: &Expr) -> bool {
    let (mut loads, mut compares) = (false, false);
    expr.walk(&mut |inner| {
        let Kind::CallBuiltin(call) = &inner.kind else { return };
        loads |= call.properties.loads_documents;
        compares |= call.properties.compares_identities;
    });
    loads && compares
}

/// How far a selection can be decided from start tags.
#[derive(Clone, Copy, PartialEq)]
enum Decided {
    Fully,
    /// It goes on within the elements that start tags select, to nodes of this posture.
    Partly(Posture),
}

/// The postures of the variables. Any other is grounded.
struct Analysis(FxHashMap<Variable, Posture>);

impl Analysis {
    fn with(item: Variable, posture: Posture) -> Self {
        Self(FxHashMap::from_iter([(item, posture)]))
    }

    /// `None` if the expression needs something that a stream does not have.
    fn posture(&mut self, expr: &Expr) -> Option<Posture> {
        use Kind::*;
        stack::guarded(|| match &expr.kind {
            Local(variable) => Some(self.0.get(variable).copied().unwrap_or(Posture::Grounded)),
            Step(step) => {
                let finds_elements = step.test.kinds().is_subset(TypeSet::node(NodeKind::Element));
                self.posture(&step.origin)?.along(step.axis, finds_elements)
            }
            Let(binding) => {
                let value = self.posture(&binding.value)?;
                self.bound(binding.variable, value, &binding.body)
            }
            For(each) | Filter(each) => {
                let source = self.posture(&each.source)?;
                let body = self.bound(each.item, source, &each.body)?;
                Some(if matches!(expr.kind, For(_)) { body } else { source })
            }
            If(choice) => {
                self.posture(&choice.condition)?;
                Some(self.posture(&choice.then)?.or(self.posture(&choice.otherwise)?))
            }
            CallBuiltin(call) if call.is(Intrinsic::Root) || call.is(Intrinsic::DocumentRoot) => {
                let origin = self.operands(expr, Usage::Transmission)?;
                Some(if origin == Posture::Grounded { origin } else { Posture::Root })
            }
            _ => self.operands(expr, usage(expr)),
        })
    }

    fn bound(&mut self, variable: Variable, posture: Posture, body: &Expr) -> Option<Posture> {
        self.0.insert(variable, posture);
        self.posture(body)
    }

    fn operands(&mut self, expr: &Expr, usage: Usage) -> Option<Posture> {
        expr.operands().into_iter().try_fold(Posture::Grounded, |result, operand| {
            match (usage, self.posture(operand)?) {
                (Usage::Transmission, posture) => Some(result.or(posture)),
                (Usage::Inspection, _) | (Usage::Absorption, Posture::Whole(_)) | (_, Posture::Grounded) => {
                    Some(result)
                }
                _ => None,
            }
        })
    }

    /// Cuts a downward path from `origin` back to the part that start tags decide. It is spoilt if that fails.
    fn trim(&mut self, path: &mut Expr, origin: Variable) -> Option<Decided> {
        use Axis::{Child, Descendant, DescendantOrSelf, SelfNode};
        stack::guarded(|| match &mut path.kind {
            Kind::Local(variable) => (*variable == origin).then_some(Decided::Fully),
            Kind::Step(step) if matches!(step.axis, Child | Descendant | DescendantOrSelf | SelfNode) => {
                self.trim(&mut step.origin, origin).filter(|decided| *decided == Decided::Fully)
            }
            Kind::Let(binding) => {
                let value = self.posture(&binding.value)?;
                self.0.insert(binding.variable, value);
                self.trim(&mut binding.body, origin)
            }
            Kind::For(_) | Kind::Filter(_) => self.trim_loop(path, origin),
            Kind::CallBuiltin(call) => match call.properties.intrinsic? {
                Intrinsic::DocumentRoot => (self.0.get(&origin) == Some(&Posture::Root)).then_some(Decided::Fully),
                Intrinsic::Union => self.trim_operands(path, origin),
                Intrinsic::Restriction => self.trim_operands(path, origin).filter(|it| *it == Decided::Fully),
                _ => None,
            },
            Kind::Convert(convert) if convert.check.required == NODES => self.trim_operands(path, origin),
            Kind::Present(_) | Kind::DocumentOrder(_) | Kind::Sequence(_) => self.trim_operands(path, origin),
            _ => None,
        })
    }

    fn trim_operands(&mut self, path: &mut Expr, origin: Variable) -> Option<Decided> {
        path.operands_mut().into_iter().try_fold(Decided::Fully, |all, part| {
            Some(match (all, self.trim(part, origin)?) {
                (Decided::Partly(one), Decided::Partly(other)) => Decided::Partly(one.or(other)),
                (Decided::Fully, decided) | (decided, Decided::Fully) => decided,
            })
        })
    }

    fn trim_loop(&mut self, path: &mut Expr, origin: Variable) -> Option<Decided> {
        let is_filter = matches!(path.kind, Kind::Filter(_));
        let (Kind::For(each) | Kind::Filter(each)) = &mut path.kind else { return None };
        // A piece of a stream knows nothing of how many items came before it.
        let counts = [each.position, each.size].into_iter().flatten().any(|variable| each.body.reads(variable));
        if counts || is_filter && may_be_number(&each.body) {
            return None;
        }
        let source = self.trim(&mut each.source, origin)?;
        let items = if let Decided::Partly(posture) = source { posture } else { Posture::Whole(0) };
        let within = self.bound(each.item, items, &each.body).map(|body| if is_filter { items } else { body });
        if source == Decided::Fully {
            self.0.insert(each.item, Posture::Climbing);
            if is_filter && self.posture(&each.body).is_some() {
                return Some(Decided::Fully);
            } else if !is_filter && let Some(decided) = self.trim(&mut each.body, each.item) {
                return Some(decided);
            } else if is_filter && let Kind::And(conditions) = &mut each.body.kind {
                conditions.truncate(conditions.iter().take_while(|it| self.posture(it).is_some()).count());
                if !conditions.is_empty() {
                    return within.map(Decided::Partly);
                }
            }
        }
        *path = each.source.take();
        within.map(Decided::Partly)
    }
}

impl Posture {
    /// That of a value which has the nodes of both.
    fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::Grounded, only) | (only, Self::Grounded) => only,
            (Self::Whole(one), Self::Whole(other)) => Self::Whole(one.min(other)),
            (Self::Root, Self::Root) => Self::Root,
            _ => Self::Climbing,
        }
    }

    fn along(self, axis: Axis, finds_only_elements: bool) -> Option<Self> {
        use Axis::*;
        Some(match (self, axis) {
            (Self::Grounded, _) | (_, SelfNode) => self,
            (Self::Whole(levels), Child | Descendant | Attribute | Namespace) => Self::Whole(levels + 1),
            (Self::Whole(_), DescendantOrSelf) | (Self::Whole(1..), FollowingSibling | PrecedingSibling) => self,
            (Self::Whole(levels @ 1..), Parent) => Self::Whole(levels - 1),
            (_, Parent | Ancestor | AncestorOrSelf) => Self::Climbing,
            (_, Attribute | Namespace) => Self::Whole(0),
            // The root element is an ancestor of every other.
            (Self::Root, Child) if finds_only_elements => Self::Climbing,
            _ => return None,
        })
    }
}

fn usage(expr: &Expr) -> Usage {
    use Kind::*;
    match &expr.kind {
        Convert(it)
            if it.check.conversion != Conversion::None && matches!(it.check.required.item, ItemType::Atomic(_)) =>
        {
            Usage::Absorption
        }
        Arithmetic(_) | Compare(_) | Range(_) | Cast(_) | Castable(_) => Usage::Absorption,
        And(_) | Or(_) | Not(_) | Exists(_) | InstanceOf(_) => Usage::Inspection,
        Convert(_) | Present(_) | Sequence(_) | DocumentOrder(_) => Usage::Transmission,
        // An argument that is to be atomic has been converted already, and so has no nodes.
        CallBuiltin(call) => call.properties.node_usage,
        _ => Usage::Navigation,
    }
}

/// Whether a predicate may stand for a position.
fn may_be_number(predicate: &Expr) -> bool {
    use Kind::*;
    stack::guarded(|| match &predicate.kind {
        And(_) | Or(_) | Not(_) | Exists(_) | Compare(_) | InstanceOf(_) | Castable(_) | Step(_) => false,
        Constant(value) => value.types().intersects(TypeSet::NUMERIC),
        CallBuiltin(call) => call.result.items.intersects(TypeSet::NUMERIC),
        For(each) => may_be_number(&each.body),
        Filter(each) => may_be_number(&each.source),
        Let(binding) => may_be_number(&binding.body),
        If(choice) => may_be_number(&choice.then) || may_be_number(&choice.otherwise),
        DocumentOrder(_) | Sequence(_) => predicate.operands().into_iter().any(may_be_number),
        _ => true,
    })
}
