//! The native back end: compiles hot functions and loops to machine code, with Cranelift.
//!
//! It takes only pure code over integers, doubles, booleans and sequences of integers, and only its common case. At an
//! overflow, an error or anything else that it was not made for, the code *deoptimises*: it hands the evaluator the state at
//! the start of the outermost iteration or tail call, and the evaluator does that one again. So the meaning is the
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

pub use emit::{Entry, HotLoop, Next, Refusal, survey};
pub use runtime::Interpreter;
pub use unit::{Exit, SPEED, Unit};
