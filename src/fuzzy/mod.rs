//! String algorithms that know no XML.
