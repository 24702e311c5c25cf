//! What the serializer must know of HTML's elements and attributes. All names are in lower case.

/// The elements that have no content in any version.
pub const VOID: &[&str] = &["area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "param"];
pub const VOID_IN_HTML4: &[&str] = &["basefont", "frame", "isindex"];
pub const VOID_IN_HTML5: &[&str] = &["command", "keygen", "source", "track", "wbr"];

/// The elements inside which white space counts.
pub const FORMATTED: &[&str] = &["pre", "script", "style", "textarea", "title", "xmp"];

/// The elements beside which white space does not count. Any other is inline, an unknown one included.
#[rustfmt::skip]
pub const BLOCKS: &[&str] = &[
    "address", "article", "aside", "base", "blockquote", "body", "caption", "center", "col", "colgroup", "dd",
    "details", "dialog", "dir", "div", "dl", "dt", "fieldset", "figcaption", "figure", "footer", "form", "frame",
    "frameset", "h1", "h2", "h3", "h4", "h5", "h6", "head", "header", "hgroup", "hr", "html", "isindex", "legend", "li",
    "link", "main", "menu", "meta", "nav", "noframes", "ol", "optgroup", "option", "p", "param", "pre", "search",
    "section", "source", "style", "summary", "table", "tbody", "td", "tfoot", "th", "thead", "title", "tr", "track",
    "ul", "xmp",
];

#[rustfmt::skip]
pub const BOOLEAN_ATTRIBUTES: &[&str] = &[
    "allowfullscreen", "async", "autofocus", "autoplay", "checked", "compact", "controls", "declare", "default",
    "defer", "disabled", "formnovalidate", "hidden", "inert", "ismap", "itemscope", "loop", "multiple", "muted",
    "nohref", "nomodule", "noresize", "noshade", "novalidate", "nowrap", "open", "playsinline", "readonly", "required",
    "reversed", "scoped", "seamless", "selected", "typemustmatch",
];

/// The attributes of an element that hold URIs. Escaping the `value` of an `input` would change what a form sends.
pub fn uri_attributes(element: &str) -> &'static [&'static str] {
    match element {
        "a" => &["href", "name"],
        "applet" => &["codebase"],
        "area" | "base" | "link" => &["href"],
        "audio" | "embed" | "source" | "track" => &["src"],
        "blockquote" | "del" | "ins" | "q" => &["cite"],
        "body" => &["background"],
        "button" => &["datasrc", "formaction"],
        "command" => &["icon"],
        "div" | "select" | "span" | "table" | "textarea" => &["datasrc"],
        "form" => &["action"],
        "frame" | "iframe" => &["longdesc", "src"],
        "head" => &["profile"],
        "html" => &["manifest"],
        "img" => &["longdesc", "src", "usemap"],
        "input" => &["datasrc", "formaction", "src", "usemap"],
        "object" => &["archive", "classid", "codebase", "data", "datasrc", "usemap"],
        "script" => &["for", "src"],
        "video" => &["poster", "src"],
        _ => &[],
    }
}
