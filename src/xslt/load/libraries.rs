//! `xsl:use-package`: finds a library package among those supplied, and reads it.

use std::mem;
use std::sync::Arc;

use super::elements::ElementReader;
use super::version::Version;
use super::{Loader, Package};
use crate::model::setting::PACKAGE;
use crate::model::{Error, Node, Result, stack};
use crate::xslt::element::Element;

/// A package that may be used.
pub struct Library {
    name: String,
    version: Version,
    root: Node,
}

/// Each use has a package to itself, since each may override other components.
pub struct Use {
    pub element: Arc<Element>,
    pub package: Package,
}

/// The version in the start tag of a package.
pub fn version(root: &Element) -> Result<Version> {
    let Some(attribute) = root.attribute("package-version") else { return Ok(Version::default()) };
    Version::parse(attribute.value.trimmed()).ok_or_else(|| attribute.invalid("a version such as 1.2 or 2.0-beta"))
}

impl Loader<'_> {
    /// Learns the name and version of each package that was supplied.
    pub(super) fn list_libraries(&mut self) -> Result<()> {
        for input in &self.options.packages {
            let root = self.read(*input)?;
            let (element, _) = self.start_tag(&root, &Arc::default())?;
            let Some(name) = element.token("name").filter(|_| element.is("package")) else {
                return Err(element.error("XTSE3000", "a library must be an xsl:package with a name"));
            };
            self.libraries.push(Library { name: name.to_owned(), version: version(&element)?, root });
        }
        Ok(())
    }

    /// The outermost element of the highest version in the range.
    pub(super) fn library(&self, name: &str, range: &str) -> Result<Node> {
        let fits = |library: &&Library| library.name == name && library.version.is_in(range) == Some(true);
        let best = self.libraries.iter().filter(fits).max_by_key(|library| library.version.rank());
        best.map(|library| library.root.clone()).ok_or_else(|| {
            Error::compile("XTSE3000", format!("there is no package {name} with the version {range}"))
                .with_help(format!("supply its file with {PACKAGE}"))
        })
    }

    /// Reads the highest version that will do, and adds the overriding declarations to the `level`.
    pub(super) fn use_package(&mut self, element: Element, level: &mut Vec<Arc<Element>>) -> Result<()> {
        if self.reading.levels.len() > 1 {
            return Err(element.error("XTSE3008", "an imported module cannot use a package"));
        }
        let (name, range) =
            (element.required("name")?.value.trimmed(), element.token("package-version").unwrap_or("*"));
        if Version::default().is_in(range).is_none() {
            return Err(element.required("package-version")?.invalid("a range such as 1.2, 1.*, 2+ or 1 to 3"));
        }
        let root = self.library(name, range).map_err(|error| error.over(element.node.region()))?;
        if self.open_libraries.contains(&root) {
            return Err(element.error("XTSE3005", format!("the package {name} depends on itself")));
        }
        self.count_module(element.required("name")?)?;
        self.open_libraries.push(root.clone());
        let user = mem::take(&mut self.reading);
        let package = stack::guarded(|| self.package(&root));
        self.reading = user;
        self.open_libraries.pop();
        let package = package?;
        level.extend(element.overriding_declarations().cloned());
        self.reading.uses.push(Use { element: Arc::new(element), package });
        Ok(())
    }
}
