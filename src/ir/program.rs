//! Whole programs: a draft that front ends add to, and the routines, global variables and modes in it.

use std::ops::Index;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::census::Census;
use super::{Expr, Focus, Mode, ModeId, Notes, SourceMap, Span, Variable, Warning};
use crate::model::{
    AtomicType, Collector, Item, ItemType, NameId, Occurrence, QName, Sequence, SequenceType, Signature,
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct RoutineId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GlobalId(pub u32);

/// Anything that can be called: a function, a template, a pattern's test or a variable's initialiser.
#[derive(Clone)]
pub struct Routine {
    pub kind: RoutineKind,
    pub name: Option<QName>,
    /// What messages call it: `my:sum#2`, `template count`, `template match="a/b"`, `$total`.
    pub label: String,
    pub span: Span,
    /// Whether it is a function or template in the user's text, rather than one that the compiler made up.
    pub is_user_defined: bool,
    /// Callers convert the arguments; the body converts its own result.
    pub signature: Arc<Signature>,
    /// One for each type of the signature, then one for each value that a closure has captured.
    pub parameters: Vec<Variable>,
    /// For a template, the names of the parameters that follow the focus.
    pub keywords: Vec<NameId>,
    pub body: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RoutineKind {
    /// A named or inline function.
    Function,
    /// Takes the focus, then its parameters, each `Sequence::UNSET` if not supplied. It alone sees its caller's
    /// dynamic variables.
    Template,
    /// Code that the compiler made of something else: an entry point, a pattern, a global variable.
    Auxiliary,
}

impl Routine {
    /// A routine whose parameters and body are still to be set, so that calls to it can be compiled first.
    pub fn declared(kind: RoutineKind, name: Option<QName>, label: String, signature: Signature, span: Span) -> Self {
        let (signature, parameters, keywords, body) = (Arc::new(signature), Vec::new(), Vec::new(), Expr::empty(span));
        let is_user_defined = kind != RoutineKind::Auxiliary && span != Span::NONE;
        Self { kind, name, label, span, is_user_defined, signature, parameters, keywords, body }
    }

    pub fn is_inline(&self) -> bool {
        self.kind == RoutineKind::Function && self.name.is_none()
    }

    /// Whether it is a template that only a pattern leads to.
    pub fn is_rule(&self) -> bool {
        self.kind == RoutineKind::Template && self.name.is_none()
    }

    /// The first three arguments of a template, of a global variable's initialiser or of an entry point.
    pub fn focus_arguments(item: Option<Item>) -> [Sequence; 3] {
        let one = Sequence::from(item.is_some().then_some(1_i64));
        [item.into(), one.clone(), one]
    }

    /// The types of the three parameters that carry a focus, which `may_be_absent` or not.
    pub fn focus_types(may_be_absent: bool) -> [SequenceType; 3] {
        let occurrence = Occurrence::new(may_be_absent, false);
        let number = SequenceType::atomic(AtomicType::Integer, occurrence);
        [SequenceType { item: ItemType::Any, occurrence }, number.clone(), number]
    }
}

#[derive(Clone)]
pub struct Global {
    /// The name under which a run can supply a value, if this is a parameter.
    pub parameter: Option<QName>,
    /// Takes the global focus, then the supplied value or `Sequence::UNSET`.
    pub initialiser: RoutineId,
}

#[derive(Default)]
pub struct Program {
    pub routines: Vec<Routine>,
    pub globals: Vec<Global>,
    /// The names of the global parameters of all packages, and of the principal one's variables, static ones included.
    pub parameter_names: Vec<QName>,
    pub variable_names: Vec<QName>,
    /// The first is the mode that is current where none has been set.
    pub modes: Vec<Mode>,
    pub sources: SourceMap,
    /// `None` if the documents that it reads keep all their white space.
    pub strip_space: Option<Box<StripsSpace>>,
    /// Whether they keep the white space that their DTDs make ignorable, as they do in XSLT 1.0.
    pub keep_ignorable_space: bool,
    /// Whether it was compiled in the XSLT 1.0 dialect.
    pub is_xslt1: bool,
    /// What the author calls the variables; `None` unless the program is to be shown or traced.
    pub names: Option<FxHashMap<Variable, QName>>,
}

impl Program {
    pub fn name_of(&self, variable: Variable) -> Option<&QName> {
        self.names.as_ref()?.get(&variable)
    }
}

/// Whether an element of this name loses its white-space-only text children.
pub type StripsSpace = dyn Fn(&QName) -> bool + Send + Sync;

/// A program that is being written.
#[derive(Default)]
pub struct Draft {
    pub program: Program,
    variables: u32,
    pub census: Census,
    pub errors: Collector,
    /// For the mistakes that did not stop the compilation.
    pub warnings: Vec<Warning>,
    /// `None` unless the program is to be checked.
    pub notes: Option<Notes>,
    /// Whether any expression so far names an extension function that has effects.
    pub names_effects: bool,
}

impl Draft {
    pub fn keeping_names() -> Self {
        Self { program: Program { names: Some(FxHashMap::default()), ..Program::default() }, ..Self::default() }
    }

    /// A draft that goes on where this one stops: with its globals and variables, but no routines.
    pub fn sequel(&self) -> Self {
        let program = Program { globals: self.program.globals.clone(), ..Program::default() };
        Self { program, variables: self.variables, names_effects: self.names_effects, ..Self::default() }
    }

    /// Whether an expression itself names an extension function that has effects. It is then neither put off nor rewritten.
    pub fn has_effects(&self, expr: &Expr) -> bool {
        let mut is_found = false;
        if self.names_effects {
            expr.walk(&mut |part| {
                is_found |= matches!(part.as_constant().and_then(|value| value.single()),
                    Some(Item::Function(function)) if function.as_native().is_some_and(|native| native.has_effects));
            });
        }
        is_found
    }

    /// Hands on the warnings so far, unless they are to wait for a check.
    pub fn report_warnings(&mut self, warn: &dyn Fn(&str)) {
        if self.notes.is_none() {
            self.warnings.drain(..).for_each(|warning| warn(&warning.mistake.as_warning(warning.consequence)));
        }
    }

    pub fn name(&mut self, variable: Variable, name: &QName) {
        if let Some(names) = &mut self.program.names {
            names.insert(variable, name.clone());
        }
    }

    pub fn name_of(&self, variable: Variable) -> Option<&QName> {
        self.program.name_of(variable)
    }

    /// Gives each of some variables the name of the one that it stands in for.
    pub fn name_after(&mut self, variables: &[Variable], originals: &[Variable]) {
        for (variable, original) in variables.iter().zip(originals) {
            self.name_of(*original).cloned().into_iter().for_each(|name| self.name(*variable, &name));
        }
    }

    pub fn variable(&mut self) -> Variable {
        self.variables += 1;
        Variable(self.variables - 1)
    }

    pub fn focus(&mut self) -> Focus {
        Focus { item: self.variable(), position: self.variable(), size: self.variable() }
    }

    pub fn add_routine(&mut self, routine: Routine) -> RoutineId {
        self.program.routines.push(routine);
        RoutineId(self.program.routines.len() as u32 - 1)
    }

    pub fn routine_mut(&mut self, id: RoutineId) -> &mut Routine {
        &mut self.program.routines[id.0 as usize]
    }

    pub fn define(&mut self, id: RoutineId, parameters: Vec<Variable>, body: Expr) {
        if self.program[id].kind == RoutineKind::Template {
            self.census.count(id, &body);
        }
        let routine = self.routine_mut(id);
        (routine.parameters, routine.body) = (parameters, body);
    }

    pub fn add_global(&mut self, global: Global) -> GlobalId {
        self.program.globals.push(global);
        GlobalId(self.program.globals.len() as u32 - 1)
    }

    pub fn add_mode(&mut self, mode: Mode) -> ModeId {
        self.program.modes.push(mode);
        ModeId(self.program.modes.len() as u32 - 1)
    }

    pub fn mode_mut(&mut self, id: ModeId) -> &mut Mode {
        &mut self.program.modes[id.0 as usize]
    }
}

impl Index<RoutineId> for Program {
    type Output = Routine;

    #[inline]
    fn index(&self, id: RoutineId) -> &Routine {
        &self.routines[id.0 as usize]
    }
}
