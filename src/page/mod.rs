//! What all our HTML pages share: a frame, colours and escaping. Each page is one file, and fetches nothing.

mod escaped;

use std::fmt::Display;

pub use escaped::Escaped;
use serde_json::Value;

pub const COLOURS: &str = include_str!("colours.css");

/// A page whose script draws data, which it finds in the constant `data`.
pub struct Viewer {
    pub body: &'static str,
    /// Follows `viewer.css`.
    pub style: &'static str,
    /// Follows `viewer.js`.
    pub script: &'static str,
}

impl Viewer {
    pub fn page(&self, title: &str, data: &Value) -> String {
        let Self { body, style, script } = self;
        // Only a < could end the script element, and in JSON it occurs only within strings.
        let (data, prelude) = (data.to_string().replace('<', "\\u003c"), include_str!("viewer.js"));
        let body = format_args!(
            "{body}<script type=\"application/json\" id=\"data\">{data}</script>\n<script>\n{prelude}{script}</script>\n"
        );
        framed(title, &[include_str!("viewer.css"), style].concat(), body)
    }
}

/// A whole page, with its title as a heading over `body`. It is well-formed XML if `body` is.
pub fn framed(title: &str, style: &str, body: impl Display) -> String {
    let title = Escaped(title);
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8"/>
<meta name="viewport" content="width=device-width, initial-scale=1"/>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'"/>
<title>{title}</title>
<style>
:root {{ color-scheme: light dark; }}
{COLOURS}{style}</style>
</head>
<body>
<h1>{title}</h1>
{body}</body>
</html>
"#
    )
}
