//! Random texts, from a grammar in which `#X` stands for any text of the sort `X`.

use fastrand::Rng;

/// For each sort, the texts with which an expansion may end, and those that go on. `;` separates them.
pub type Grammar = &'static [(char, &'static str, &'static str)];

/// The sort `C` is that of comparisons, which are escaped for an attribute.
pub fn expand(grammar: Grammar, text: &str, depth: u32, random: &mut Rng) -> String {
    let mut parts = text.split('#');
    let start = parts.next().unwrap().to_owned();
    parts.fold(start, |so_far, part| {
        let (sort, endings, others) = grammar.iter().find(|(sort, ..)| part.starts_with(*sort)).unwrap();
        let choices: Vec<_> = if depth == 0 || random.u8(..4) == 0 { endings } else { others }.split(';').collect();
        let chosen = random.choice(choices).unwrap().trim();
        let escaped = if *sort == 'C' { chosen.replace('<', "&lt;") } else { chosen.to_owned() };
        so_far + &expand(grammar, &escaped, depth.saturating_sub(1), random) + &part[1..]
    })
}
