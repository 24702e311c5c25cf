//! The document type declaration.

use super::spelling::{literals, quoted};
use crate::model::Result;
use crate::xml::write::OutputOptions;
use crate::xml::write::options::Method;
use crate::xml::write::output::Output;

/// It stands for HTML5, whose DOCTYPE has no identifier.
const LEGACY_COMPAT: &str = "about:legacy-compat";

#[derive(Clone, Copy)]
pub struct Doctype<'o> {
    public: Option<&'o str>,
    system: Option<&'o str>,
}

impl<'o> Doctype<'o> {
    pub fn declared(options: &'o OutputOptions) -> Option<Self> {
        let (public, system) = (options.doctype_public.as_deref(), options.doctype_system.as_deref());
        public.or(system).map(|_| Self { public, system })
    }

    /// The one that is declared, or else that of the version.
    pub fn of_html(options: &'o OutputOptions) -> Option<Self> {
        const STRICT: &str = "-//W3C//DTD HTML 4.01//EN";
        const LOOSE: &str = "-//W3C//DTD HTML 4.01 Transitional//EN";
        const FRAMESET: &str = "-//W3C//DTD HTML 4.01 Frameset//EN";
        let both = |public, system| Some(Self { public: Some(public), system: Some(system) });
        Self::declared(options).or_else(|| match options.version.as_ref()?.to_ascii_lowercase().as_str() {
            "5" => Some(Self { public: None, system: Some(LEGACY_COMPAT) }),
            "4.01strict" => both(STRICT, "http://www.w3.org/TR/1999/REC-html401-19991224/strict.dtd"),
            "4.01" | "4.01trans" => both(LOOSE, "http://www.w3.org/TR/1999/REC-html401-19991224/loose.dtd"),
            "4.01frame" => both(FRAMESET, "http://www.w3.org/TR/1999/REC-html401-19991224/frameset.dtd"),
            "4.0strict" => both(STRICT, "http://www.w3.org/TR/html4/strict.dtd"),
            "4.0" | "4.0trans" => both(LOOSE, "http://www.w3.org/TR/html4/loose.dtd"),
            "4.0frame" => both(FRAMESET, "http://www.w3.org/TR/html4/frameset.dtd"),
            "3.2" => Some(Self { public: Some("-//W3C//DTD HTML 3.2//EN"), system: None }),
            _ if options.method != Some(Method::Html) || options.is_secondary => None,
            _ => both("-//W3C//DTD HTML 4.0 Transitional//EN", "http://www.w3.org/TR/REC-html40/loose.dtd"),
        })
    }

    /// Whether either identifier is one of XHTML 1.0's.
    pub fn is_xhtml(self) -> bool {
        let variant = |id: Option<&'o str>, start, end| id?.strip_prefix::<&str>(start)?.strip_suffix::<&str>(end);
        let public = variant(self.public, "-//W3C//DTD XHTML 1.0 ", "//EN");
        let system = variant(self.system, "http://www.w3.org/TR/xhtml1/DTD/xhtml1-", ".dtd");
        matches!(public, Some("Strict" | "Transitional" | "Frameset"))
            || matches!(system, Some("strict" | "transitional" | "frameset"))
    }

    pub fn write(self, output: &mut Output, root: &str, method: Method) -> Result<()> {
        let (keyword, system) = match (self.public, self.system, method) {
            (None, Some(LEGACY_COMPAT), Method::Html) => ("", None),
            (None, system, _) => (" SYSTEM", system),
            (Some(_), system, Method::Html) => (" PUBLIC", system),
            (Some(_), system, _) => (" PUBLIC", system.or(Some(""))),
        };
        literals(output, &["<!DOCTYPE ", root, keyword])?;
        for identifier in self.public.into_iter().chain(system) {
            output.push(" ");
            quoted(output, identifier)?;
        }
        output.push(">");
        Ok(())
    }
}
