//! Seeded URLs of about 70 characters, and lines of a log.

use fastrand::Rng;

/// Makes one URL from a vocabulary.
type Shape = fn(&mut Rng, &[String]) -> String;

/// A name, a shape, and the percentage of URLs that are edited copies of earlier ones.
pub type Kind = (&'static str, Shape, u8);

pub const KINDS: [Kind; 7] = [
    ("mixed", article, 50),
    ("singletons", article, 2),
    ("duplicates", article, 97),
    ("templated", product, 10),
    ("random-ids", |random, _| format!("https://cdn.example.com/assets/images/{}.png", hex(random, 32)), 10),
    ("short-ids", |random, _| format!("https://www.example.com/account/orders/details?order={}", hex(random, 16)), 10),
    ("log-lines", log_line, 10),
];

pub fn generate((_, shape, copies): Kind, count: usize) -> Vec<String> {
    let random = &mut Rng::with_seed(1);
    let words: Vec<_> = (0..5000).map(|_| word(random)).collect();
    let (mut originals, mut urls) = (Vec::<String>::new(), Vec::new());
    for _ in 0..count {
        if !originals.is_empty() && random.u8(..100) < copies {
            let mut url = originals[random.usize(..originals.len())].clone();
            for _ in 0..random.usize(..5) {
                let place = random.usize(25..url.len());
                url.replace_range(place..place + random.usize(..2), &hex(random, 1));
            }
            urls.push(url);
        } else {
            originals.push(shape(random, &words));
            urls.extend(originals.last().cloned());
        }
    }
    urls
}

/// A few hosts, and a path of words.
fn article(random: &mut Rng, words: &[String]) -> String {
    let mut url = format!("https://www.{}.com/{}/", pick(random, &words[..5]), pick(random, &words[..20]));
    while url.len() < 66 {
        url.extend([pick(random, words), "-"]);
    }
    url
}

/// One host and one template, with two words and two numbers.
fn product(random: &mut Rng, words: &[String]) -> String {
    let (category, name) = (pick(random, &words[..50]), pick(random, words));
    let (id, page) = (random.u32(..10_000_000), random.u8(1..50));
    format!("https://shop.example.com/catalog/{category}/{name}/item?id={id}&page={page}")
}

/// One template, with numbers all along it.
fn log_line(random: &mut Rng, words: &[String]) -> String {
    let [hour, minute, second, host] = [24, 60, 60, 255].map(|end| random.u8(..end));
    let (path, id, time) = (pick(random, &words[..20]), random.u32(..100_000), random.u16(..1000));
    let request = format!("GET /api/{path}/{id} from 10.0.0.{host} took {time} ms");
    format!("2026-03-04 {hour:02}:{minute:02}:{second:02} INFO {request} trace={}", hex(random, 8))
}

/// Early words are the common ones.
fn pick<'a>(random: &mut Rng, words: &'a [String]) -> &'a str {
    &words[(random.f64().powi(2) * words.len() as f64) as usize]
}

fn word(random: &mut Rng) -> String {
    let letters = [&b"bcdfghklmnprstvw"[..], b"aeiou"].into_iter().cycle().take(random.usize(4..10));
    letters.map(|letters| char::from(letters[random.usize(..letters.len())])).collect()
}

fn hex(random: &mut Rng, length: usize) -> String {
    (0..length).map(|_| random.digit(16)).collect()
}
