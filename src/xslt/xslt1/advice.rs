//! Tells the author of a 1.0 stylesheet about the dialect, where its want is what made the stylesheet fail.

use crate::model::Error;
use crate::model::setting::XSLT1;

/// The errors of a run that the dialect does not have, or has in fewer cases.
const AVOIDABLE: &str = "FODF1310 FORG0001 FORG0006 SEPM0004 SEPM0009 SERE0008 SERE0014 SESU0013 XPTY0004 XPTY0019 XTDE0030 \
    XTDE0420 XTDE0430 XTDE0440 XTDE0890 XTDE1030 XTDE1260 XTDE1480";

/// Adds the advice to whatever help the error has.
pub fn name_dialect(error: Error) -> Error {
    let advice = format!("to run XSLT 1.0 as xsltproc does, use {XSLT1}");
    let help = error.help().map(|help| format!("{help}; or, {advice}")).unwrap_or(advice);
    error.with_help(help)
}

/// The same for an error in a run, if the dialect might avoid it.
pub fn name_dialect_if_avoidable(error: Error) -> Error {
    if error.code().is_some_and(|code| super::vocabulary::is_listed(code, AVOIDABLE)) {
        name_dialect(error)
    } else {
        error
    }
}
