//! The names in tags as they are written, numbered. Documents repeat themselves, so the next one is guessed first.

use rustc_hash::FxHashMap;

use super::scanner::Scanner;

/// The default is the empty name.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Spelling(u32);

const HEAD: usize = size_of::<u128>();

struct Entry<'a> {
    text: &'a str,
    /// The first bytes of the text as a number, and the bits that they fill.
    head: u128,
    mask: u128,
    /// The name that followed this one last time.
    successor: Spelling,
    /// The last element that had an attribute of this name.
    owner: u32,
}

pub struct Spellings<'a> {
    entries: Vec<Entry<'a>>,
    by_text: FxHashMap<&'a str, Spelling>,
    previous: Spelling,
}

impl Spelling {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What stands before it is checked when the name is first resolved.
#[inline]
fn ends_name(byte: u8) -> bool {
    matches!(byte, 0..=b' ' | b'/' | b'<' | b'=' | b'>')
}

impl<'a> Spellings<'a> {
    pub fn new() -> Self {
        let mut spellings = Self { entries: Vec::new(), by_text: FxHashMap::default(), previous: Spelling::default() };
        spellings.of("");
        spellings
    }

    pub fn of(&mut self, text: &'a str) -> Spelling {
        *self.by_text.entry(text).or_insert_with(|| {
            let first = text.as_bytes().iter().take(HEAD).rev();
            let (head, mask) =
                first.fold((0, 0), |(head, mask), byte| (head << 8 | u128::from(*byte), mask << 8 | 0xFF));
            self.entries.push(Entry { text, head, mask, successor: Spelling::default(), owner: 0 });
            Spelling(self.entries.len() as u32 - 1)
        })
    }

    #[inline]
    pub fn text(&self, spelling: Spelling) -> &'a str {
        self.entries[spelling.index()].text
    }

    /// Takes this name, if it is the next one.
    #[inline(always)]
    pub fn eat(&self, spelling: Spelling, input: &mut Scanner<'a>) -> Option<&'a str> {
        let (Entry { text, head, mask, .. }, bytes) = (&self.entries[spelling.index()], input.rest.as_bytes());
        let is_next = match bytes.first_chunk() {
            Some(block) if u128::from_le_bytes(*block) & mask != *head => false,
            Some(_) if text.len() <= HEAD => true,
            _ => input.rest.starts_with(text),
        };
        (is_next && bytes.get(text.len()).is_none_or(|byte| ends_name(*byte))).then(|| input.take(text.len()))
    }

    /// Takes the next name, which may be empty.
    #[inline(always)]
    pub fn read(&mut self, input: &mut Scanner<'a>) -> (Spelling, &'a str) {
        let mut spelling = self.entries[self.previous.index()].successor;
        let text = self.eat(spelling, input).unwrap_or_else(|| {
            let text = input.take_until(ends_name);
            spelling = self.of(text);
            self.entries[self.previous.index()].successor = spelling;
            text
        });
        self.previous = spelling;
        (spelling, text)
    }

    /// Notes that the element with this index has such an attribute, and tells whether that is news.
    #[inline]
    pub fn claim(&mut self, spelling: Spelling, element: u32) -> bool {
        std::mem::replace(&mut self.entries[spelling.index()].owner, element) != element
    }
}
