//! Tables of casts, operators and keys.
