//! The declarations of built-ins, in the syntax that `runtime::Builtin` describes.

use super::{Parsed, Parser, flawless};
use crate::model::{Namespaces, QName, SequenceType};
use crate::xpath::Syntax;

pub struct Declaration {
    pub name: QName,
    pub parameters: Vec<Parameter>,
    pub result: SequenceType,
}

pub struct Parameter {
    pub required: SequenceType,
    pub omitted: Omitted,
}

/// What it means to leave an argument out.
pub enum Omitted {
    Refused,
    /// `:= absent`
    Unset,
    /// `:= expression`
    Default(Syntax),
    /// `...`: it may be given any number of times.
    Repeated,
}

impl Declaration {
    /// The least and the greatest number of arguments.
    pub fn arities(&self) -> std::ops::RangeInclusive<usize> {
        let least = self.parameters.iter().take_while(|parameter| matches!(parameter.omitted, Omitted::Refused));
        let repeats = matches!(self.parameters.last(), Some(Parameter { omitted: Omitted::Repeated, .. }));
        least.count()..=if repeats { usize::MAX } else { self.parameters.len() }
    }

    /// The type of each argument in turn, the last for ever.
    pub fn types(&self) -> impl Iterator<Item = &SequenceType> {
        self.parameters.iter().chain(self.parameters.last().into_iter().cycle()).map(|parameter| &parameter.required)
    }
}

pub fn declaration(text: &str, namespaces: &Namespaces) -> Parsed<Declaration> {
    let parsed = Parser::new(text, 0, namespaces)?.whole(|parser| {
        let name = parser.name("")?;
        parser.expect("(")?;
        Ok(Declaration { name, parameters: parser.list(")", Parser::parameter)?, result: parser.declared_type()? })
    });
    parsed.and_then(flawless)
}

impl Parser<'_> {
    fn parameter(&mut self) -> Parsed<Parameter> {
        self.variable_name()?;
        let required = self.declared_type()?;
        let omitted = if self.accept("..")? {
            self.expect(".").map(|()| Omitted::Repeated)?
        } else if !self.accept(":=")? {
            Omitted::Refused
        } else if self.accept("absent")? {
            Omitted::Unset
        } else {
            Omitted::Default(self.single()?)
        };
        Ok(Parameter { required, omitted })
    }
}
