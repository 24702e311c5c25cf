//! `tailfold completions`.

use clap::{Arg, Args, Command, ValueHint};
use clap_complete::Shell;

use super::destination;
use super::failure::Outcome;

#[derive(Args)]
pub struct Arguments {
    /// The shell that is to read the script
    shell: Shell,
}

impl Arguments {
    pub fn execute(self, tailfold: Command) -> Outcome {
        let mut tailfold = tailfold.mut_subcommands(|command| command.mut_args(with_hint));
        // The generator would panic if it could not write.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut tailfold, "tailfold", &mut script);
        destination::write(None, |out| Ok(out.write_all(&script)?))
    }
}

/// Says which values are paths. Left to itself, bash offers files for every value, and splits their names at spaces.
fn with_hint(argument: Arg) -> Arg {
    let hint = match argument.get_value_names().and_then(<[_]>::first).map_or("", |name| name.as_str()) {
        _ if !argument.get_action().takes_values() => return argument,
        "DIR" | "FOLDERS" => ValueHint::DirPath,
        name if name.starts_with("FILE") || argument.get_value_hint() == ValueHint::AnyPath => ValueHint::FilePath,
        _ if argument.get_possible_values().is_empty() => ValueHint::Other,
        _ => return argument,
    };
    argument.value_hint(hint)
}
