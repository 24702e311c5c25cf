//! The `tailfold` command.

use std::io::{self, Write};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() {
    let status = tailfold::command(std::env::args_os().collect());
    // As at an ordinary exit. A command flushes its own results, and reports it if that fails.
    _ = io::stdout().flush();
    // An ordinary exit has the allocator give back its pages piece by piece, which takes milliseconds.
    signal_hook::low_level::exit(status.into())
}
