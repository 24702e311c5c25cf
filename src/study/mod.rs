//! The recursion laboratory: measures designs of recursion, and reports on them.

mod report;
