//! An explanation for the terminal.

use super::calls::{Call, Verdict};
use super::jit::Prospect;
use super::places::{SourceLine, first_word};
use super::summary::Stack;
use super::{Category, Entry, Explanation, title};
use crate::model::lexical::is_harmful;

/// How many bytes of a long line are shown on each side of a call.
const REACH: usize = 70;
const NOTE_WIDTH: usize = 90;

#[derive(Clone, Copy)]
enum Style {
    Plain = 0,
    Bold = 1,
    Faint = 2,
    Green = 32,
    Yellow = 33,
    Cyan = 36,
}

struct Page {
    text: String,
    is_coloured: bool,
    /// The width of the line numbers.
    margin: usize,
}

pub fn render(explanation: &Explanation, is_coloured: bool) -> String {
    let Explanation { draft, entries } = explanation;
    let calls = || entries.iter().flat_map(|entry| &entry.calls);
    let margin = calls().map(|call| call.place.line).max().unwrap_or(0).to_string().len() + 2;
    let mut page = Page { text: String::new(), is_coloured, margin };
    entries.iter().for_each(|entry| page.entry(&title(&draft.program[entry.routine], &entry.modes), entry));
    let [functions, templates] = [(Category::Function, "function"), (Category::Template, "template")]
        .map(|(category, noun)| counted(entries.iter().filter(|entry| entry.category == category).count(), noun));
    let [tail, other] = [(Verdict::Tail, "tail call"), (Verdict::NotTail, "other call")]
        .map(|(verdict, noun)| counted(calls().filter(|call| call.verdict == verdict).count(), noun));
    page.line(&[(Style::Bold, &format!("{functions} and {templates}: {tail}, {other}"))]);
    page.text
}

impl Page {
    /// All text goes through here, so none of the user's can steer the terminal.
    fn line(&mut self, parts: &[(Style, &str)]) {
        for (style, text) in parts {
            self.text += &match (*style as u8, harmless(text)) {
                (code @ 1.., text) if self.is_coloured => format!("\x1b[{code}m{text}\x1b[0m"),
                (_, text) => text,
            };
        }
        self.text.push('\n');
    }

    fn entry(&mut self, title: &str, entry: &Entry) {
        let place = format!("  {}:{}  ", entry.place.file(), entry.place.line);
        let style = match entry.summary.stack {
            Stack::Grows => Style::Yellow,
            Stack::Constant => Style::Green,
            Stack::Unremarkable => Style::Plain,
        };
        self.line(&[(Style::Bold, title), (Style::Faint, &place), (style, &entry.summary.text)]);
        entry.calls.iter().for_each(|call| self.call(call));
        let mut given = Vec::new();
        let hints = entry.calls.iter().filter_map(|call| Some(("hint", call.hint.as_deref()?)));
        let warnings = entry.calls.iter().filter_map(|call| Some(("portability", call.portability.as_deref()?)));
        for note in hints.chain(warnings) {
            if !given.contains(&note) {
                given.push(note);
                self.note(note);
            }
        }
        for verdict in entry.native.iter().flat_map(Prospect::lines) {
            self.line(&[(Style::Cyan, &format!("{:1$} = native code: ", "", self.margin)), (Style::Plain, &verdict)]);
        }
        self.line(&[]);
    }

    fn call(&mut self, call: &Call) {
        let (style, verdict) = match call.verdict {
            Verdict::Tail => (Style::Green, "tail call"),
            Verdict::NotTail => (Style::Yellow, "not a tail call"),
            Verdict::Dropped => (Style::Faint, "never runs"),
        };
        let [before, rest] = excerpt(&call.place);
        let [number, blank] =
            [call.place.line.to_string(), String::new()].map(|it| format!("{it:>0$} | ", self.margin));
        self.line(&[(Style::Faint, &number), (Style::Plain, &before), (Style::Plain, &rest)]);
        let (indent, carets) = (before.chars().count(), "^".repeat(first_word(&rest).chars().count().max(1)));
        let mark = format!("{:indent$}{carets} {verdict}", "");
        self.line(&[(Style::Faint, &blank), (style, &mark), (Style::Plain, ": "), (Style::Plain, &call.reason)]);
    }

    fn note(&mut self, (heading, mut rest): (&str, &str)) {
        let mut lead = format!("= {heading}: ");
        while !rest.is_empty() {
            let end = rest.get(..NOTE_WIDTH).and_then(|start| start.rfind(' ')).unwrap_or(rest.len());
            self.line(&[(Style::Cyan, &format!("{:1$} {lead}", "", self.margin)), (Style::Plain, &rest[..end])]);
            (lead, rest) = (" ".repeat(lead.len()), rest[end..].trim_start());
        }
    }
}

/// The line before a place and after it, without its indentation and cut to fit.
fn excerpt(place: &SourceLine) -> [String; 2] {
    let (before, rest) = place.line_parts();
    let (far_before, before) = before.split_at(before.ceil_char_boundary(before.len().saturating_sub(REACH)));
    let (rest, far_after) = rest.split_at(rest.floor_char_boundary(REACH));
    let dots = |omitted: &str| if omitted.trim_start().is_empty() { "" } else { "..." };
    [format!("{}{}", dots(far_before), before.trim_start()), format!("{}{}", rest.trim_end(), dots(far_after))]
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn harmless(text: &str) -> String {
    text.replace(is_harmful, " ")
}
