//! The grammar, and the errors that need no scope.

use super::{enclosed, expression, sequence_type};
use crate::ir::StaticContext;
use crate::model::{ItemType, Namespaces, ns};
use crate::xpath::syntax::{Form, Syntax};

fn namespaces() -> Namespaces {
    ns::STANDARD.iter().copied().collect()
}

fn context() -> StaticContext {
    StaticContext { namespaces: namespaces(), ..StaticContext::default() }
}

fn group<'s>(head: impl std::fmt::Display, operands: impl IntoIterator<Item = &'s Syntax>) -> String {
    operands.into_iter().fold(format!("({head}"), |text, operand| text + " " + &outline(operand)) + ")"
}

/// The tree in prefix form, without its parentheses.
fn outline(syntax: &Syntax) -> String {
    match &syntax.form {
        Form::Literal(value) => format!("{value}:{}", value.atomic_type().name()),
        Form::Variable(name) => format!("${name}"),
        Form::Parenthesized(inner) => outline(inner),
        Form::Sequence(operands) => group(",", operands),
        Form::Path(steps) => group("/", steps),
        Form::Step(step) => {
            group(format!("{} {}", step.axis.name(), ItemType::Node(step.test.clone())), &step.predicates)
        }
        Form::Filter(parts) => group("filter", &**parts),
        Form::Call(name, arguments) => group(name.local(), arguments),
        Form::DynamicCall(function, arguments) => group(outline(function), arguments),
        Form::Map(entries) => group("map", entries.as_flattened()),
        Form::Lookup(base, keys) => group("?", [&**base].into_iter().chain(keys.as_deref())),
        Form::Binding(binding) => {
            group(format!("{:?} ${}", binding.binder, binding.name), [&binding.value, &binding.body])
        }
        Form::If(parts) => group("if", &**parts),
        Form::Binary(operator, operands) => group(format!("{operator:?}"), &**operands),
        Form::Sign { negative, operand } => group(negative, [&**operand]),
        Form::InstanceOf(test) | Form::Treat(test) => group(&test.1, [&test.0]),
        Form::Cast(cast) | Form::Castable(cast) => group(cast.1.atomic, [&cast.0]),
        other => format!("{other:?}"),
    }
}

fn parsed(text: &str) -> String {
    outline(&expression(text, &context()).unwrap_or_else(|fault| panic!("{text}: {}", fault.error)))
}

#[test]
fn short_forms_mean_what_their_long_forms_do() {
    for (short, long) in [
        ("1 - 2 - 3 * 4", "(1 - 2) - (3 * 4)"),
        (
            "a or b and c = d || e to f + g * h | i except j",
            "a or (b and (c = (d || (e to (f + (g * (h | (i except j))))))))",
        ),
        ("-a ! b => f(1)", "f(-(a ! b), 1)"),
        ("1 => $f(?)", "$f(1, ?)"),
        ("- + -1", "+1"),
        ("4 treat as item() + - 5", "(4 treat as item()+) - 5"),
        ("//a/../@b", "/descendant-or-self::node()/child::a/parent::node()/attribute::b"),
        ("attribute(a)", "attribute::a"),
        ("div div div", "child::div div child::div"),
        ("* * *", "child::* * child::*"),
        ("if (if) then then else else", "if (child::if) then child::then else child::else"),
        ("for $a in 1, $b in 2 return for", "for $a in 1 return (for $b in 2 return child::for)"),
        ("let$a:=1 return$a", "let $a := 1 return $a"),
        ("/ * [1]", "/child::*[1]"),
        ("1(: a (: b :) :)+count (::) (2)", "1 + count(2)"),
        ("map { $m?a:b, $m?*:c }", "map { ($m?('a')) : b, ($m?*) : c }"),
        ("?1[2](3)", "((.?1)[2])(3)"),
        (
            "Q{ http://www.w3.org/2001/XMLSchema }a | xs:*",
            "Q{http://www.w3.org/2001/XMLSchema}a | Q{http://www.w3.org/2001/XMLSchema}*",
        ),
        ("processing-instruction(' a ')", "processing-instruction(a)"),
    ] {
        assert_eq!(parsed(short), parsed(long), "{short}");
    }
}

#[test]
fn literals_have_their_values_and_types() {
    for (text, expected) in [
        ("007", "7:integer"),
        ("99999999999999999999", "99999999999999999999:integer"),
        ("1.", "1:decimal"),
        (".50", "0.5:decimal"),
        ("1.e+2", "100:double"),
        ("'a''b\"\"'", "a'b\"\":string"),
        ("$a-1", "$a-1"),
    ] {
        assert_eq!(parsed(text), expected);
    }
}

#[test]
fn mistakes_have_a_code_and_a_place() {
    for (text, code, offset) in [
        ("", "XPST0003", 0),
        ("1 +", "XPST0003", 3),
        ("1 = 2 = 3", "XPST0003", 6),
        ("10div 3", "XPST0003", 2),
        ("f(1,)", "XPST0003", 4),
        ("a[]", "XPST0003", 2),
        ("/ * 5", "XPST0003", 4),
        ("1 + 'é", "XPST0003", 4),
        ("1 (: é", "XPST0003", 2),
        ("é×", "XPST0003", 2),
        ("sideways::a", "XPST0003", 0),
        ("item()", "XPST0003", 0),
        ("1 + if (1) then 2 else 3", "XPST0003", 4),
        ("p:a b", "XPST0003", 4),
        ("a/p:b", "XPST0081", 2),
        ("1 instance of integer", "XPST0051", 14),
        ("1 cast as xs:NOTATION", "XPST0080", 10),
        ("1 cast as xs:untyped", "XQST0052", 10),
        ("element(a, b)", "XPST0008", 11),
        ("schema-element(a)", "XPST0008", 15),
        ("function($a, $a) {}", "XQST0039", 13),
        ("processing-instruction('a b')", "XPTY0004", 23),
    ] {
        let fault = expression(text, &context()).expect_err(text);
        assert_eq!((fault.error.code(), fault.offset), (Some(code), offset), "{text}");
    }
}

#[test]
fn an_enclosed_expression_ends_at_its_own_brace() {
    for (text, end) in [("{'}'}'", 5), ("{map{}}%", 7), ("{ (:}:) }(:", 9), ("{a}{b}", 3)] {
        assert_eq!(enclosed(text, 1, &context()).unwrap().0.1, end, "{text}");
    }
    assert!(enclosed("{a", 1, &context()).is_err());
}

#[test]
fn sequence_types_print_as_they_are_written() {
    for text in ["empty-sequence()", "map(xs:string, array(item()*))?", "(function(node()) as xs:int+)*", "element(a)+"]
    {
        assert_eq!(sequence_type(text, &namespaces()).and_then(super::flawless).unwrap().to_string(), text);
    }
}

#[test]
fn deep_nesting_does_not_overflow_the_stack() {
    for (before, after) in [("(", ")"), ("a[", "]"), ("1 + ", ""), ("let $a := 1 return ", "")] {
        assert!(expression(&format!("{}1{}", before.repeat(20_000), after.repeat(20_000)), &context()).is_ok());
    }
    let fault = sequence_type(&"array(".repeat(20_000), &namespaces()).unwrap_err();
    assert_eq!(fault.error.code(), Some("XPDY0130"));
}
