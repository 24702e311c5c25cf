//! EXSLT's dynamic module. An expression that is not valid gives an empty node-set.

use crate::library::binding::{Rest, builtins};
use crate::library::nodes::in_document_order;
use crate::library::reflection::{Request, compiled};
use crate::model::tree::Builder;
use crate::model::{
    Atomic, Error, ErrorKind, Function, Item, Map, Node, QName, Receiver, Result, Sequence, Text, lexical, ns,
};
use crate::runtime::{Builtin, Context, ExpressionScope, FunctionTable};

// `$variables` are function tables, the innermost first, with a function of no arguments for each variable.
pub const FUNCTIONS: &[Builtin] = builtins! {
    "op:dynamic-evaluate($xpath as xs:string?, $variables as map(*)*, $functions as function(*)*, \
        $focus as item()? ...) as item()*" => evaluate,
    // `saxon:evaluate`, for which an expression that is not valid is an error.
    "op:strict-evaluate($xpath as xs:string?, $variables as map(*)*, $functions as function(*)*, \
        $focus as item()? ...) as item()*" =>
        |context: &mut Context, text: Text, variables: Vec<Map>, functions: Vec<Function>, Rest(focus): Rest<Sequence>| {
            Prepared::new(context, text, variables, functions).map_err(as_dynamic)?.run(context, focus)
        },
    "op:dynamic-map($nodes as node()*, $xpath as xs:string?, $variables as map(*)*, $functions as function(*)*, \
        $focus as item()? ...) as node()*" => map,
};

/// A function of the focus and of the variables, with their values.
struct Prepared(Item, Vec<Sequence>);

impl Prepared {
    fn new(context: &mut Context, text: Text, scopes: Vec<Map>, offered: Vec<Function>) -> Result<Self> {
        let (static_context, scopes) =
            (context.static_context(), scopes.into_iter().map(FunctionTable).collect::<Vec<_>>());
        let (mut variables, mut values) = (Vec::new(), Vec::new());
        for rest in text.split('$').skip(1) {
            let written = rest.trim_start().split(|next| next != ':' && !lexical::is_name_char(next)).next();
            let resolve = |name: &str| {
                if name.contains(':') {
                    static_context.namespaces.resolve(name)
                } else {
                    Some(QName::unqualified(name))
                }
            };
            let Some(name) = written.and_then(resolve) else { continue };
            if let Some(getter) = scopes.iter().find_map(|scope| scope.find(&name, 0)) {
                values.push(context.call(&getter.into(), [])?);
                variables.push(name);
            }
        }
        let mut functions = FunctionTable::default();
        let is_mentioned = |function: &Function| function.name().is_some_and(|name| text.contains(name.local()));
        offered.into_iter().filter(is_mentioned).for_each(|function| functions.add(function));
        // The functions hold the focus of this one call, so what is compiled with them cannot be kept.
        let outcome = if functions.all().next().is_none() {
            compiled(context, Request { text, variables, ..Request::default() }, functions)
        } else {
            let backend = context.environment().backend;
            let scope = ExpressionScope { static_context: static_context.clone(), variables, functions, backend };
            context.environment().compilers.compile_expression(&text, &scope).map(Item::from)
        };
        Ok(Self(outcome?, values))
    }

    fn run(&self, context: &mut Context, focus: impl IntoIterator<Item = Sequence>) -> Result<Sequence> {
        context.call(&self.0, focus.into_iter().chain(self.1.iter().cloned()))
    }
}

fn if_valid(prepared: Result<Prepared>) -> Result<Option<Prepared>> {
    match prepared {
        Err(error) if error.kind() == ErrorKind::Static => Ok(None),
        prepared => prepared.map(Some),
    }
}

fn as_dynamic(error: Error) -> Error {
    if error.kind() == ErrorKind::Static { error.with_kind(ErrorKind::Dynamic) } else { error }
}

fn evaluate(
    context: &mut Context,
    text: Text,
    variables: Vec<Map>,
    functions: Vec<Function>,
    Rest(focus): Rest<Sequence>,
) -> Result<Sequence> {
    if_valid(Prepared::new(context, text, variables, functions))?
        .map_or(Ok(Sequence::EMPTY), |it| it.run(context, focus))
}

fn map(
    context: &mut Context,
    nodes: Vec<Node>,
    text: Text,
    variables: Vec<Map>,
    functions: Vec<Function>,
) -> Result<Sequence> {
    let Some(expression) = if_valid(Prepared::new(context, text, variables, functions))? else {
        return Ok(Sequence::EMPTY);
    };
    let (size, mut found, mut values) = (nodes.len(), Vec::new(), Builder::document(None));
    for (position, node) in (1_i64..).zip(nodes) {
        for item in expression.run(context, [node.into(), position.into(), size.into()])? {
            context.tick()?;
            match item {
                Item::Node(node) => found.push(node),
                other => add_element(&mut values, &other, context.static_context().xslt1)?,
            }
        }
    }
    found.extend(values.finish()?.children());
    Ok(in_document_order(found).into_iter().collect())
}

/// An element stands for a value that is no node.
fn add_element(builder: &mut Builder, value: &Item, is_xslt1: bool) -> Result<()> {
    let (local, text) = match value {
        Item::Atomic(Atomic::Boolean(false)) => ("boolean", Text::EMPTY),
        Item::Atomic(Atomic::Boolean(true)) => ("boolean", value.string_value()?),
        Item::Atomic(number) if number.is_numeric() => {
            ("number", if is_xslt1 { number.xpath1_string() } else { number.to_text() })
        }
        _ => ("string", value.string_value()?),
    };
    builder.start_element(&QName::new("exsl", ns::EXSL, local), &[("exsl", ns::EXSL)].into_iter().collect(), &[])?;
    builder.text(&text)?;
    builder.end_element()
}
