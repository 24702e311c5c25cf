//! `xsl:function`.

use crate::ir::{Check, Expr, Kind, Memoize, Role, Routine, RoutineId, RoutineKind};
use crate::model::{QName, Result, Signature};
use crate::xslt::compiler::Compiler;
use crate::xslt::components::{Symbol, Target, unreserved};
use crate::xslt::element::{Element, leading};
use crate::xslt::instructions::variables;
use crate::xslt::load::Declaration;

pub fn declare(compiler: &mut Compiler, declaration: &Declaration) -> Result<()> {
    let element = declaration.element.clone();
    let name = unreserved(&element, element.declared_name()?)?;
    if name.uri().is_empty() {
        return Err(element
            .required("name")?
            .error("XTSE0740", format!("the function {name} must be in a namespace"))
            .with_help(format!("call it my:{name}, and declare xmlns:my=\"urn:my\"")));
    }
    if let (Some(old), Some(new)) = (element.flag("override"), element.flag("override-extension-function"))
        && old != new
    {
        return Err(element.error("XTSE0020", "override and override-extension-function disagree"));
    }
    let (parameters, _) = leading(&element.children, "param");
    let types = parameters.iter().map(|parameter| {
        compiler.draft.errors.recover(check_parameter(parameter))?;
        compiler.declared_type(parameter)
    });
    let parameters = types.collect::<Result<Vec<_>>>()?;
    let symbol = Symbol::Function(name.clone(), parameters.len());
    let signature = Signature { parameters, result: compiler.declared_type(&element)? };
    let routine =
        Routine::declared(RoutineKind::Function, Some(name.clone()), symbol.to_string(), signature, element.span);
    let routine = compiler.draft.add_routine(routine);
    compiler.names.components.declare(symbol, Target::Routine(routine), Some(declaration));
    compiler.defer(move |compiler| define(compiler, &element, name, routine));
    Ok(())
}

fn check_parameter(parameter: &Element) -> Result<()> {
    variables::forbid_flag(parameter, "tunnel")?;
    variables::forbid_flag(parameter, "static")?;
    if parameter.flag("required") == Some(false) {
        return Err(parameter.required("required")?.invalid("yes for a function's parameter"));
    }
    if variables::has_value(parameter) {
        return Err(parameter.error("XTSE0760", "a function's parameter cannot have a default value"));
    }
    Ok(())
}

fn define(compiler: &mut Compiler, element: &Element, name: QName, routine: RoutineId) -> Result<()> {
    let (parameters, content) = leading(&element.children, "param");
    let names = variables::distinct_names(&parameters, "XTSE0580")?;
    let parameters: Vec<_> = parameters.iter().zip(names).map(|(it, name)| compiler.declared_local(it, name)).collect();
    let check = Check::new(compiler.draft.program[routine].signature.result.clone(), "XTTE0780", Role::Result(name));
    let mut body = compiler.sequence_constructor(element, content)?.converted(check);
    // A function that is not to make new nodes each time must give the same ones again.
    let keeps_identity = matches!(element.token("new-each-time"), Some("no" | "false" | "0"));
    if keeps_identity || element.flag("cache") == Some(true) {
        let arguments = parameters.iter().map(|parameter| Expr::local(*parameter, element.span)).collect();
        body = Expr::new(Kind::Memoize(Box::new(Memoize { keeps_identity, arguments, body })), element.span);
    }
    compiler.draft.define(routine, parameters, body);
    Ok(())
}
