//! `tailfold man`: one manual page, with a section for each command.

use std::io::{self, Write};

use clap::Command;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use super::destination;
use super::failure::Outcome;

pub fn execute(tailfold: Command) -> Outcome {
    let page = page(tailfold.disable_help_subcommand(true))?;
    destination::write(None, |out| Ok(out.write_all(&page)?))
}

fn page(mut tailfold: Command) -> io::Result<Vec<u8>> {
    tailfold.build();
    let (mut page, whole) = (Vec::new(), Man::new(tailfold.clone()).title("TAILFOLD"));
    for section in [Man::render_title, Man::render_name_section, Man::render_synopsis_section] {
        section(&whole, &mut page)?;
    }
    let mut overview = Roff::new();
    overview.control("SH", ["COMMANDS"]);
    for command in tailfold.get_subcommands() {
        overview.control("TP", []).control("B", [command.get_name()]).text([roman(summary(command))]);
    }
    overview.to_writer(&mut page)?;
    whole.render_options_section(&mut page)?;
    closing_blocks(&tailfold, "SH").to_writer(&mut page)?;
    tailfold.get_subcommands().try_for_each(|command| section(command, &mut page))?;
    Ok(page)
}

/// What would be the sections of a command's own page are the subsections of one.
fn section(command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let title = format!("TAILFOLD {}", command.get_name().to_uppercase());
    Roff::new().control("SH", [title.as_str()]).text([roman(summary(command))]).to_writer(page)?;
    let (own, mut parts) = (Man::new(command.clone()), Vec::new());
    own.render_synopsis_section(&mut parts)?;
    own.render_options_section(&mut parts)?;
    page.write_all(String::from_utf8_lossy(&parts).replace("\n.SH ", "\n.SS ").as_bytes())?;
    closing_blocks(command, "SS").to_writer(page)
}

fn summary(command: &Command) -> String {
    command.get_about().map_or_else(String::new, |about| format!("{about}."))
}

/// The end of the help. A block that starts with a heading keeps its lines, which the generator would run together.
fn closing_blocks(command: &Command, level: &str) -> Roff {
    let (mut roff, text) = (Roff::new(), command.get_after_help().map(ToString::to_string).unwrap_or_default());
    for block in text.split("\n\n") {
        match block.split_once(":\n").filter(|(heading, _)| !heading.contains('\n')) {
            Some((heading, lines)) => {
                roff.control(level, [heading.to_uppercase().as_str()]).control("nf", []);
                lines.lines().for_each(|line| _ = roff.text([roman(line)]));
                roff.control("fi", [])
            }
            None => roff.control("PP", []).text([roman(block)]),
        };
    }
    roff
}
