//! Pairs of strings for the benchmarks of distances.

use std::error::Error;
use std::path::Path;

use fastrand::Rng;

pub type Pairs = Vec<(String, String)>;

/// The pairs in the last two columns of the CSV file, with a header, that `TAILFOLD_PAIRS` names, if it is set.
pub fn given() -> Result<Option<Pairs>, String> {
    let Some(path) = std::env::var_os("TAILFOLD_PAIRS") else { return Ok(None) };
    read(path.as_ref()).map(Some).map_err(|error| format!("cannot read {}: {error}", path.display()))
}

fn read(path: &Path) -> Result<Pairs, Box<dyn Error>> {
    let mut pairs = Pairs::new();
    for record in csv::Reader::from_path(path)?.records() {
        match record?.iter().collect::<Vec<_>>()[..] {
            [.., a, b] => pairs.push((a.to_owned(), b.to_owned())),
            _ => return Err("a pair needs two columns".into()),
        }
    }
    Ok(pairs)
}

/// Lengths vary by half of `length` either way. One pair in three is a near copy.
pub fn generate(alphabet: &[char], length: usize, count: usize) -> Pairs {
    let mut random = Rng::with_seed(1);
    let letter = |random: &mut Rng| alphabet[random.usize(..alphabet.len())];
    let text = |random: &mut Rng| -> String {
        (0..random.usize(length / 2..=length * 3 / 2)).map(|_| letter(random)).collect()
    };
    let pair = |_| {
        let original = text(&mut random);
        let other = if random.usize(..3) == 0 {
            original.chars().map(|kept| if random.usize(..10) == 0 { letter(&mut random) } else { kept }).collect()
        } else {
            text(&mut random)
        };
        (original, other)
    };
    (0..count).map(pair).collect()
}
