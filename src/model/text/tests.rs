//! Texts against plain strings.

use std::hash::{BuildHasher, RandomState};

use super::*;

#[test]
fn slicing_and_joining_agree_with_plain_strings() {
    let mut random = fastrand::Rng::with_seed(1);
    let (mut text, mut expected) = (Text::EMPTY, Vec::<char>::new());
    for _ in 0..4000 {
        let piece: Vec<char> = (0..random.usize(..9)).map(|_| ['a', 'é', '東', '😀'][random.usize(..4)]).collect();
        let addition = Text::from(piece.iter().collect::<String>());
        match random.u8(..8) {
            0 => {
                let range = random.usize(..4).min(expected.len())..expected.len();
                (text, expected) = (text.characters(range.clone()), expected[range].to_vec());
            }
            1 | 2 => {
                text = Text::concat(&mut [addition, text]).unwrap();
                expected.splice(..0, piece);
            }
            _ => {
                text = Text::concat(&mut [text, addition]).unwrap();
                expected.extend(piece);
            }
        }
        assert_eq!(text.character_count(), expected.len());
        let at = random.usize(..=expected.len());
        assert_eq!(text.characters(at..at + 3).as_str(), expected.iter().skip(at).take(3).collect::<String>());
    }
}

#[test]
fn an_unshared_text_grows_in_its_own_buffer() {
    let mut buffer = String::with_capacity(64);
    buffer.push_str("it has grow");
    let address = buffer.as_ptr();
    let grown = Text::concat(&mut [buffer.into(), "n".into()]).unwrap();
    assert_eq!((grown.as_str(), grown.as_ptr()), ("it has grown", address));
    let again = Text::concat(&mut [grown.clone(), "!".into()]).unwrap();
    assert_eq!((grown.as_str(), again.as_str()), ("it has grown", "it has grown!"));
}

fn random_string(random: &mut fastrand::Rng) -> String {
    let letters = &['a', 'b', '\0', '7', 'é', '東', '😀'][..random.usize(1..8)];
    let most = [3, 9, 20, 90][random.usize(..4)];
    (0..random.usize(..most)).map(|_| letters[random.usize(..letters.len())]).collect()
}

#[test]
fn texts_of_every_form_behave_as_their_strings() {
    let (mut random, hasher) = (fastrand::Rng::with_seed(4), RandomState::new());
    for _ in 0..20_000 {
        let [before, left, right] = [(); 3].map(|()| random_string(&mut random));
        let whole = Text::concat(&mut [&before, &left, &right].map(|part| part.as_str().into())).unwrap();
        assert_eq!(whole.as_str(), [&*before, &left, &right].concat());
        let first = whole.slice(before.len()..before.len() + left.len());
        let second = whole.clone().into_slice(before.len() + left.len()..whole.len());
        assert_eq!((first.as_str(), second.as_bytes()), (left.as_str(), right.as_bytes()));
        assert_eq!((first.is_inline(), first.is_empty()), (left.len() <= INLINE, left.is_empty()));
        assert_eq!((first == second, first.cmp(&second)), (left == right, left.cmp(&right)));
        let copy = Text::from(left.clone());
        assert_eq!((&first, hasher.hash_one(&first)), (&copy, hasher.hash_one(&copy)));
        assert_eq!(find(whole.as_bytes(), second.as_bytes()), whole.as_str().find(&right));
        assert_eq!(find(first.as_bytes(), second.as_bytes()), left.find(&right));
        assert_eq!(first.character_count(), left.chars().count());
        let (start, count) = (random.usize(..left.len() + 2), random.usize(..12));
        let expected: String = left.chars().skip(start).take(count).collect();
        assert_eq!(first.characters(start..start + count), expected.into());
        assert_eq!(first.into_characters(start..usize::MAX), left.chars().skip(start).collect::<String>().into());
    }
}

#[test]
fn a_buffer_forgets_that_it_was_ascii() {
    let text = Text::from("plain letters");
    assert_eq!(text.character_count(), 13);
    assert_eq!(Text::concat(&mut [text, "é".into()]).unwrap().character_count(), 14);
}

#[test]
fn short_numbers_are_written_and_read() {
    for value in (-20..2000).chain([999_999, 1_000_000, 1_234_567, 9_999_999, 10_000_000, i64::MAX, i64::MIN]) {
        let text = Text::of_integer(value);
        assert_eq!(text, value.to_string().into());
        assert_eq!(text.short_number().map(i64::from), (0..10_000_000).contains(&value).then_some(value));
    }
    assert_eq!(Text::from("007").short_number(), Some(7));
    for other in ["", " 1", "1 ", "1.", "+1", "1/", ":", "1\0", "é", "1²"] {
        assert_eq!(Text::from(other).short_number(), None, "{other}");
    }
}
