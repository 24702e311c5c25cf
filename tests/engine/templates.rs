//! Stylesheets of many templates, whose bodies are read late and on a second thread.

use crate::support::transform;

const COUNT: usize = 300;

/// Each template adds one and calls the next. Some have more in their bodies.
fn chain(additions: &[(usize, &str)]) -> String {
    let template = |number: usize| {
        let more = additions.iter().find(|(place, _)| *place == number).map_or("", |(_, more)| *more);
        format!(
            "<xsl:template name='t{number}'><xsl:param name='n' select='0'/>{more}<xsl:call-template name='t{}'>\
             <xsl:with-param name='n' select='$n + 1'/></xsl:call-template></xsl:template>",
            number + 1
        )
    };
    let templates: String = (0..COUNT).map(template).collect();
    let declarations = format!(
        "<xsl:template name='xsl:initial-template'><xsl:call-template name='t0'/></xsl:template>{templates}\
         <xsl:template name='t{COUNT}'><xsl:param name='n'/><xsl:value-of select='$n'/></xsl:template>"
    );
    transform(&declarations, None)
}

#[test]
fn every_body_is_compiled() {
    assert_eq!(chain(&[]), COUNT.to_string());
    assert_eq!(chain(&[(250, "<xsl:value-of select='(('/>")]), "error XPST0003");
}

#[test]
fn a_fault_in_the_markup_comes_before_one_in_an_earlier_expression() {
    assert_eq!(chain(&[(5, "<xsl:value-of select='$none'/>"), (250, "<xsl:text odd=''/>")]), "error XTSE0090");
}
