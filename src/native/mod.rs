//! The native back end: compiles hot functions and loops to machine code, with Cranelift.
//!
//! It takes only pure code over integers, doubles, booleans and sequences of integers, and only its common case. At an
//! overflow, an error or anything else that it was not made for, the code *retreats*: it hands the evaluator the state at
//! the start of the outermost turn or tail call, and the evaluator does that one again. So the meaning is the
//! evaluator's, with its big integers and its errors.
//!
//! `emit` writes the code, `unit` runs it, and `runtime` serves it while it runs.
#![allow(unsafe_code)]

mod code;
mod emit;
mod heap;
mod runtime;
mod shape;
mod unit;

pub use emit::{Entry, Next, Refusal, Turns, survey};
pub use runtime::Host;
pub use unit::{Exit, Unit};
