//! Machine code in executable memory.

use std::mem::{self, ManuallyDrop};

use cranelift_codegen::Context;
use cranelift_codegen::ir::Function;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};

use super::runtime::Entrance;

/// Room for Cranelift's own recursion, in an unoptimised build too.
const STACK: usize = 2 << 20;

pub struct Code {
    module: ManuallyDrop<JITModule>,
}

/// This machine's processor, unless there is no code to be made for it.
pub fn processor() -> Option<OwnedTargetIsa> {
    let mut flags = settings::builder();
    flags.set("opt_level", "speed").ok()?;
    // What it rejects stays with the evaluator, instead of running wrongly.
    flags.set("enable_verifier", "true").ok()?;
    flags.set("unwind_info", "false").ok()?;
    // Windows extends a stack a page at a time, so a large frame must touch each in turn.
    if cfg!(windows) {
        flags.set("enable_probestack", "true").ok()?;
        flags.set("probestack_strategy", "inline").ok()?;
    }
    let processor = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok();
    processor.filter(|processor| processor.pointer_bits() == 64)
}

impl Code {
    /// Compiles functions that name each other by their places. `None` if the system refuses executable memory.
    ///
    /// The first is the entrance, which may be called for as long as the code is kept.
    pub fn new(processor: OwnedTargetIsa, functions: Vec<Function>) -> Option<(Self, Entrance)> {
        let module = JITModule::new(JITBuilder::with_isa(processor, default_libcall_names()));
        let mut code = Self { module: ManuallyDrop::new(module) };
        let declare = |function: &Function| code.module.declare_anonymous_function(&function.signature).ok();
        let ids: Vec<_> = functions.iter().map(declare).collect::<Option<_>>()?;
        let mut context = Context::new();
        for (id, function) in ids.iter().zip(functions) {
            context.clear();
            context.func = function;
            let defined = stacker::maybe_grow(STACK, 2 * STACK, || {
                code.module.define_function(*id, &mut context).map_err(Box::new)
            });
            debug_assert!(defined.is_ok(), "{defined:?}\n{}", context.func);
            defined.ok()?;
        }
        code.module.finalize_definitions().ok()?;
        // SAFETY: `emit` gave the first function this signature.
        let entrance =
            unsafe { mem::transmute::<*const u8, Entrance>(code.module.get_finalized_function(*ids.first()?)) };
        Some((code, entrance))
    }
}

impl Drop for Code {
    fn drop(&mut self) {
        // SAFETY: the module is not used again, and a unit drops its code only between runs, with its entrance.
        unsafe { ManuallyDrop::take(&mut self.module).free_memory() }
    }
}
