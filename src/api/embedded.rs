//! The stylesheets in the binary, served as `tailfold:NAME.xsl`.

use std::io;

macro_rules! embed {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../../stylesheets/", $name)))),*] };
}

const STYLESHEETS: &[(&str, &str)] = embed![
    "naive.xsl",
    "memo.xsl",
    "row.xsl",
    "iterate.xsl",
    "fold.xsl",
    "matrix.xsl",
    "native.xsl",
    "weights.xsl",
    "annotate.xsl",
    "shapes.xsl",
    "gallery/fibonacci.xsl",
    "gallery/reverse.xsl",
    "gallery/split.xsl",
    "gallery/tree.xsl"
];

/// `None` for a URI of another scheme.
pub fn serve(uri: &str) -> Option<io::Result<Vec<u8>>> {
    let wanted = uri.strip_prefix("tailfold:")?;
    let found = STYLESHEETS.iter().find(|(name, _)| *name == wanted);
    Some(found.map(|(_, text)| text.as_bytes().to_vec()).ok_or_else(|| {
        let names: Vec<_> = STYLESHEETS.iter().map(|(name, _)| *name).collect();
        io::Error::new(io::ErrorKind::NotFound, format!("the built-in stylesheets are {}", names.join(", ")))
    }))
}
