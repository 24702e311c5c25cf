//! Seeded names and addresses. As in a real register, a few names, streets and towns are far commoner than the rest.

use std::fmt::Write;

use fastrand::Rng;

const STREET_KINDS: [&str; 8] = ["street", "road", "avenue", "lane", "close", "place", "drive", "crescent"];

type Person = [String; 3];

/// Two CSV files of so many records, with the columns `name`, `street`, `town` and `all`, which joins the three. Half of
/// the left records are copies of right ones, with up to four typing errors.
pub fn generate(count: usize) -> [String; 2] {
    let random = &mut Rng::with_seed(1);
    let [given, family, streets, towns] = [800, 20_000, 3000, 1500].map(|count| words(random, count));
    let new = |random: &mut Rng| -> Person {
        let name = format!("{} {}", pick(random, &given), pick(random, &family));
        let street = format!("{} {} {}", random.u16(1..300), pick(random, &streets), pick(random, &STREET_KINDS));
        [name, street, pick(random, &towns).clone()]
    };
    let right = Vec::from_iter((0..count).map(|_| new(random)));
    let left = (0..count).map(|_| match random.bool() {
        true => mistyped(right[random.usize(..count)].clone(), random),
        false => new(random),
    });
    [table(&Vec::from_iter(left)), table(&right)]
}

fn mistyped(mut person: Person, random: &mut Rng) -> Person {
    for _ in 0..random.usize(..5) {
        let field = &mut person[random.usize(..3)];
        let (place, letter) = (random.usize(..field.len()), random.lowercase().to_string());
        match random.u8(..3) {
            0 if field.len() > 1 => _ = field.remove(place),
            1 => field.insert_str(place, &letter),
            _ => field.replace_range(place..=place, &letter),
        }
    }
    person
}

fn table(people: &[Person]) -> String {
    let mut table = String::from("name,street,town,all\n");
    for person in people {
        _ = writeln!(table, "{},{}", person.join(","), person.join(" "));
    }
    table
}

/// Early ones are the common ones.
fn pick<'a, T>(random: &mut Rng, choices: &'a [T]) -> &'a T {
    &choices[(random.f64().powi(2) * choices.len() as f64) as usize]
}

fn words(random: &mut Rng, count: usize) -> Vec<String> {
    let word = |_| {
        let letters = [&b"rnlstmdhcbgkwpvfj"[..], b"eaoiuy"].into_iter().cycle().skip(random.usize(..2));
        letters.take(random.usize(4..10)).map(|letters| char::from(*pick(random, letters))).collect()
    };
    (0..count).map(word).collect()
}
