//! The elements and attributes of XSLT 1.0.

/// Those that a literal result element may have in the XSLT namespace.
pub const LITERAL_ATTRIBUTES: &str = "exclude-result-prefixes extension-element-prefixes use-attribute-sets version";

/// The attributes of the XSLT element with this local name, if there is one.
pub fn attributes(element: &str) -> Option<&'static str> {
    Some(match element {
        "apply-imports" | "choose" | "comment" | "fallback" | "otherwise" => "",
        "apply-templates" => "select mode",
        "attribute" => "name namespace",
        "attribute-set" => "name use-attribute-sets",
        "call-template" | "processing-instruction" => "name",
        "copy" => "use-attribute-sets",
        "copy-of" | "for-each" => "select",
        "decimal-format" => {
            "name decimal-separator grouping-separator infinity minus-sign NaN percent per-mille zero-digit digit \
             pattern-separator"
        }
        "element" => "name namespace use-attribute-sets",
        "if" | "when" => "test",
        "import" | "include" => "href",
        "key" => "name match use",
        "message" => "terminate",
        "namespace-alias" => "stylesheet-prefix result-prefix",
        "number" => "level count from value format lang letter-value grouping-separator grouping-size",
        "output" => {
            "method version encoding omit-xml-declaration standalone doctype-public doctype-system \
             cdata-section-elements indent media-type"
        }
        "param" | "variable" | "with-param" => "name select",
        "preserve-space" | "strip-space" => "elements",
        "sort" => "select lang data-type order case-order",
        "stylesheet" | "transform" => "id extension-element-prefixes exclude-result-prefixes version",
        "template" => "match name priority mode",
        "text" => "disable-output-escaping",
        "value-of" => "select disable-output-escaping",
        _ => return None,
    })
}

/// Whether `element-available` knows it. libxslt counts all that can stand in a template, and `xsl:decimal-format`.
pub fn is_available(element: &str) -> bool {
    const DECLARATIONS: &str = "attribute-set import include key namespace-alias output preserve-space strip-space \
        stylesheet template transform";
    element == "document" || (attributes(element).is_some() && !is_listed(element, DECLARATIONS))
}

pub fn is_listed(name: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed == name)
}
