//! The core language as text for people, in a notation close to XPath's.

use std::fmt::{Display, Write};

use super::{Call, Compare, CompareStyle, Draft, Expr, Iterate, Kind, Loop, ModeId, Routine, Search, Variable};
use crate::model::atomic::Comparison;
use crate::model::{Atomic, Item, Sequence, stack};

/// An expression of more forms than this has a line for each operand.
const FORMS_IN_A_LINE: usize = 10;
/// Deeper levels are not indented further, or the text would grow with the square of the depth.
const DEEPEST_INDENT: usize = 40;
const ITEMS_SHOWN: usize = 8;

impl Draft {
    /// A routine's heading and body. A variable that has no name goes by its number.
    pub fn print(&self, routine: &Routine) -> String {
        let mut printer = Printer { draft: self, text: String::new(), depth: 0 };
        let parameters: Vec<_> = routine.parameters.iter().map(|parameter| self.written(*parameter)).collect();
        printer.put(format_args!("{}({}) as {}", self.title(routine), parameters.join(", "), routine.signature.result));
        printer.block(&routine.body);
        printer.text
    }

    /// Tells inline functions apart by their places.
    fn title(&self, routine: &Routine) -> String {
        match self.program.routines.element_offset(routine) {
            Some(place) if routine.is_inline() => format!("inline-{place}"),
            _ => routine.label.clone(),
        }
    }

    fn written(&self, variable: Variable) -> String {
        self.name_of(variable).map_or_else(|| format!("${}", variable.0), |name| format!("${name}"))
    }

    /// The instruction that an `Apply` stands for, with its mode.
    pub fn application(&self, search: &Search, mode: Option<ModeId>) -> String {
        match (search, mode.map(|mode| &self.program.modes[mode.0 as usize].name)) {
            (Search::AfterCurrent(_), _) => "xsl:next-match".into(),
            (Search::Imported(_), _) => "xsl:apply-imports".into(),
            (Search::All, None) => "xsl:apply-templates mode=\"#current\"".into(),
            (Search::All, Some(None)) => "xsl:apply-templates".into(),
            (Search::All, Some(Some(name))) => format!("xsl:apply-templates mode=\"{name}\""),
        }
    }

    /// The text of a constant or a named variable.
    pub fn print_simple(&self, expr: &Expr) -> Option<String> {
        match &expr.kind {
            Kind::Constant(value) => Some(constant(value)),
            Kind::Local(variable) => self.name_of(*variable).map(|name| format!("${name}")),
            Kind::Global(id) => Some(self.program[self.program.globals[id.0 as usize].initialiser].label.clone()),
            _ => None,
        }
    }
}

struct Printer<'a> {
    draft: &'a Draft,
    text: String,
    depth: usize,
}

impl Printer<'_> {
    fn put(&mut self, text: impl Display) -> &mut Self {
        // Writing to a string cannot fail.
        _ = write!(self.text, "{text}");
        self
    }

    fn line(&mut self) -> &mut Self {
        self.put(format_args!("\n{:1$}", "", 2 * self.depth.min(DEEPEST_INDENT)))
    }

    fn variable(&mut self, variable: Variable) -> &mut Self {
        self.put(self.draft.written(variable))
    }

    fn block(&mut self, expr: &Expr) -> &mut Self {
        self.depth += 1;
        self.line().expr(expr).depth -= 1;
        self
    }

    /// After a space if it is short, or else as a block.
    fn clause(&mut self, expr: &Expr) -> &mut Self {
        if is_short(expr) { self.put(' ').expr(expr) } else { self.block(expr) }
    }

    /// In parentheses, unless it is plain where it ends.
    fn operand(&mut self, expr: &Expr) -> &mut Self {
        let is_open = matches!(expr.kind, Kind::Arithmetic(_) | Kind::Compare(_) | Kind::Range(_) | Kind::If(_));
        if is_open || takes_lines(expr) { self.form("", expr, [expr]) } else { self.expr(expr) }
    }

    /// `head(operand, operand)`.
    fn form<'e>(&mut self, head: impl Display, whole: &Expr, parts: impl IntoIterator<Item = &'e Expr>) -> &mut Self {
        let is_short = is_short(whole);
        self.put(head).put('(');
        for (place, part) in parts.into_iter().enumerate() {
            match (place, is_short) {
                (0, true) => self.expr(part),
                (0, false) => self.block(part),
                (_, true) => self.put(", ").expr(part),
                (_, false) => self.put(',').block(part),
            };
        }
        self.put(')')
    }

    fn expr(&mut self, expr: &Expr) -> &mut Self {
        stack::guarded(|| _ = self.unguarded(expr));
        self
    }

    fn unguarded(&mut self, expr: &Expr) -> &mut Self {
        let draft = self.draft;
        let callee = |call: &Call| draft.title(&draft.program[call.routine]);
        let tail = if expr.tail { "tail " } else { "" };
        let head = match &expr.kind {
            Kind::Constant(_) | Kind::Global(_) => return self.put(draft.print_simple(expr).unwrap_or_default()),
            Kind::Local(variable) => return self.variable(*variable),
            Kind::If(it) if is_short(expr) => {
                self.put("if ").expr(&it.condition).put(" then ").expr(&it.then);
                return self.put(" else ").expr(&it.otherwise);
            }
            Kind::If(it) => {
                self.put("if").clause(&it.condition).put(" then").block(&it.then).line().put("else");
                let is_chain = matches!(it.otherwise.kind, Kind::If(_));
                return if is_chain { self.put(' ').expr(&it.otherwise) } else { self.block(&it.otherwise) };
            }
            Kind::Let(it) => return self.put("let ").assignment(it.variable, &it.value).line().expr(&it.body),
            Kind::Bind(it) => {
                return self.put(format_args!("bind {:?} :=", it.dynamic)).clause(&it.value).line().expr(&it.body);
            }
            Kind::Try(it) => {
                self.put("try").block(&it.body);
                for handler in &it.handlers {
                    let codes = handler.codes.as_ref().map_or("*".into(), |codes| listed(codes.iter(), " | "));
                    self.line().put(format_args!("catch {codes} as ")).variable(it.error).block(&handler.body);
                }
                return self;
            }
            Kind::For(each) => return self.each("for ", each),
            Kind::Filter(each) => return self.each("filter ", each),
            Kind::Iterate(it) => return self.iterate(it),
            Kind::NextIteration(values) => return self.put("next-iteration").assignments(values),
            Kind::Arithmetic(chain) => {
                // A chain is applied from left to right, whatever its operators.
                self.put("(".repeat(chain.rest.len().saturating_sub(1))).operand(&chain.first);
                for (place, (operator, operand)) in chain.rest.iter().enumerate() {
                    let closing = if place > 0 { ")" } else { "" };
                    self.put(format_args!("{closing} {} ", operator.symbol())).operand(operand);
                }
                return self;
            }
            Kind::Compare(it) => return self.operand(&it.left).put(comparator(it)).operand(&it.right),
            Kind::Window(it) => {
                return self.operand(&it.right).put('[').operand(&it.left).put(comparator(it)).put("position()]");
            }
            Kind::Range(it) => return self.operand(&it[0]).put(" to ").operand(&it[1]),
            Kind::ItemAt(it) => return self.operand(&it[0]).put('[').expr(&it[1]).put(']'),
            Kind::LastItem(items) => return self.operand(items).put("[last()]"),
            Kind::Step(it) => return self.operand(&it.origin).put(format_args!("/{}::{}", it.axis.name(), it.test)),
            Kind::Call(call) => format!("{tail}call {}", callee(call)),
            Kind::CallValue(_) => format!("{tail}call-item"),
            Kind::Apply(it) => format!("{tail}{}", draft.application(&it.search, it.mode)),
            Kind::Closure(call) => format!("closure {}", callee(call)),
            Kind::CallBuiltin(call) => call.name.into(),
            Kind::Dynamic(dynamic) => return self.put(format_args!("dynamic({dynamic:?})")),
            Kind::Fail(error) => return self.put(format_args!("fail({})", error.code().unwrap_or_default())),
            Kind::Convert(it) => format!("check<{}>", it.check.required),
            Kind::InstanceOf(it) => format!("instance-of<{}>", it.1),
            Kind::Cast(it) => format!("cast<{}>", it.target),
            Kind::Castable(it) => format!("castable<{}>", it.target),
            Kind::Leaf(it) => it.kind.keyword().into(),
            Kind::Sequence(_) => String::new(),
            Kind::Supplied(_) => "supplied".into(),
            Kind::Present(_) => "present".into(),
            Kind::Break(_) => "break".into(),
            Kind::Memoize(_) => "memoize".into(),
            Kind::Lambda(_) => "function".into(),
            Kind::And(_) => "and".into(),
            Kind::Or(_) => "or".into(),
            Kind::Not(_) => "not".into(),
            Kind::Count(_) => "count".into(),
            Kind::Exists(_) => "exists".into(),
            Kind::DocumentOrder(_) => "document-order".into(),
            Kind::Document(_) => "document".into(),
            Kind::Element(_) => "element".into(),
            Kind::ShallowCopy(_) => "shallow-copy".into(),
            Kind::DeepCopy(_) => "deep-copy".into(),
            Kind::ResultDocument(_) => "result-document".into(),
            Kind::Force(_) => "force".into(),
            Kind::Defer(_) => "defer".into(),
            Kind::Hoisted(_) => "hoisted".into(),
        };
        self.form(head, expr, expr.operands())
    }

    fn assignment(&mut self, variable: Variable, value: &Expr) -> &mut Self {
        self.variable(variable).put(" :=").clause(value)
    }

    fn assignments(&mut self, values: &[(Variable, Expr)]) -> &mut Self {
        self.depth += 1;
        for (variable, value) in values {
            self.line().assignment(*variable, value);
        }
        self.depth -= 1;
        self
    }

    fn each(&mut self, keyword: &str, each: &Loop) -> &mut Self {
        self.put(keyword).variable(each.item);
        for (word, variable) in [(" at ", each.position), (" of ", each.size)] {
            if let Some(variable) = variable {
                self.put(word).variable(variable);
            }
        }
        self.put(" in").clause(&each.source).put(" do").block(&each.body)
    }

    fn iterate(&mut self, iterate: &Iterate) -> &mut Self {
        self.put("iterate").assignments(&iterate.parameters).line().each("for ", &iterate.each);
        self.line().put("on-completion").clause(&iterate.completion)
    }
}

fn takes_lines(expr: &Expr) -> bool {
    use Kind::*;
    matches!(expr.kind, Let(_) | Bind(_) | Try(_) | For(_) | Filter(_) | Iterate(_) | NextIteration(_))
}

fn is_short(expr: &Expr) -> bool {
    let mut pending = vec![expr];
    for _ in 0..=FORMS_IN_A_LINE {
        match pending.pop() {
            None => return true,
            Some(next) if takes_lines(next) => break,
            Some(next) => pending.extend(next.operands()),
        }
    }
    false
}

fn comparator(compare: &Compare) -> &'static str {
    let (value, general) = match compare.comparison {
        Comparison::Equal => (" eq ", " = "),
        Comparison::NotEqual => (" ne ", " != "),
        Comparison::Less => (" lt ", " < "),
        Comparison::LessOrEqual => (" le ", " <= "),
        Comparison::Greater => (" gt ", " > "),
        Comparison::GreaterOrEqual => (" ge ", " >= "),
    };
    if compare.style == CompareStyle::Value { value } else { general }
}

fn listed(items: impl Iterator<Item = impl Display>, separator: &str) -> String {
    items.map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

fn constant(value: &Sequence) -> String {
    let item = |item: Item| match item {
        Item::Atomic(Atomic::Boolean(truth)) => format!("{truth}()"),
        Item::Atomic(atomic) => atomic.as_text().map_or_else(|| atomic.to_string(), |text| format!("{:?}", &**text)),
        other => other.describe(),
    };
    if value.is_unset() {
        return "unset".into();
    }
    let items = listed(value.iter().take(ITEMS_SHOWN).map(item), ", ");
    match value.len() {
        1 => items,
        ..=ITEMS_SHOWN => format!("({items})"),
        count => format!("({items}, and {} more)", count - ITEMS_SHOWN),
    }
}
