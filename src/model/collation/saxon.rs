//! The parameters in the URI of one of Saxon's collations, as those of a UCA collation.

/// What a query such as `lang=de;ignore-case=yes` asks for.
pub struct Request {
    /// The query of the nearest UCA collation, or `None` for code points.
    pub uca: Option<String>,
    pub is_alphanumeric: bool,
}

impl Request {
    /// Fails with a parameter that cannot be honoured.
    pub fn parse(query: &str) -> Result<Self, &str> {
        let (mut uca, mut strength, mut ignoring, mut alphanumeric) = (Vec::new(), None, "tertiary", "no");
        for parameter in query.split([';', '&']).filter(|parameter| !parameter.is_empty()) {
            match parameter.split_once('=').ok_or(parameter)? {
                ("lang", tag) => uca.push(format!("lang={}", tag.replace('_', "-"))),
                ("strength", level @ ("primary" | "secondary" | "tertiary" | "identical")) => strength = Some(level),
                ("ignore-modifiers", "yes") => ignoring = "primary",
                ("ignore-case", "yes") if ignoring != "primary" => ignoring = "secondary",
                ("ignore-symbols", "yes") => uca.push("alternate=blanked;maxVariable=currency".into()),
                ("case-order", "upper-first") => uca.push("caseFirst=upper".into()),
                ("case-order", "lower-first") => uca.push("caseFirst=lower".into()),
                ("alphanumeric", kind @ ("yes" | "no" | "codepoint")) => alphanumeric = kind,
                // These say what holds anyway, or make no difference in Saxon either.
                ("ignore-modifiers" | "ignore-case" | "ignore-symbols" | "ignore-width", "yes" | "no")
                | ("decomposition", "none" | "standard" | "full")
                | ("case-order", "#default" | "%23default") => {}
                _ => return Err(parameter),
            }
        }
        uca.push(format!("strength={}", strength.unwrap_or(ignoring)));
        Ok(Self { uca: (alphanumeric != "codepoint").then(|| uca.join(";")), is_alphanumeric: alphanumeric != "no" })
    }
}
