//! Content that is held back until it is known to be wanted, as that of `xsl:try` is. It takes about as much memory as
//! it would when written out.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::{Content, Parent};
use crate::limits;
use crate::model::{Attribute, Error, Item, NameId, Namespaces, QName, Receiver, Result, Text, memory};

/// Lengths are those of the next parts of `Recording::text`, and the other numbers are places in its tables.
#[derive(Clone, Copy)]
enum Event {
    /// Of the element that starts next.
    Attribute {
        name: u32,
        length: u32,
    },
    Start {
        name: u32,
        namespaces: u32,
    },
    End,
    Text(u32),
    UnescapedText(u32),
    Comment(u32),
    ProcessingInstruction {
        target: u32,
        length: u32,
    },
    /// The next of `Recording::items`.
    Item {
        copy_namespaces: bool,
    },
}

#[derive(Default)]
pub struct Recording {
    events: Vec<Event>,
    text: String,
    items: Vec<Item>,
    names: Table<NameId, QName>,
    namespaces: Table<usize, Namespaces>,
}

/// Values that are mostly repeated, each kept once.
struct Table<K, V> {
    values: Vec<V>,
    /// Of the latest value with each key.
    places: FxHashMap<K, u32>,
}

impl<K, V> Default for Table<K, V> {
    fn default() -> Self {
        Self { values: Vec::new(), places: FxHashMap::default() }
    }
}

impl<K: Eq + Hash, V: Clone> Table<K, V> {
    fn place(&mut self, key: K, value: &V, is_same: impl Fn(&V) -> bool) -> Result<u32> {
        if let Some(place) = self.places.get(&key).filter(|place| is_same(&self.values[**place as usize])) {
            return Ok(*place);
        }
        let place = u32::try_from(self.values.len()).map_err(|_| Error::out_of_memory())?;
        memory::push(&mut self.values, value.clone())?;
        self.places.insert(key, place);
        Ok(place)
    }
}

impl Recording {
    /// What is sent to this becomes no node's content yet, and so breaks none of the rules for content.
    pub fn content(&mut self) -> Content<'_> {
        Content { parent: Parent::Undecided, ..Content::new(self) }
    }

    pub fn replay(self, content: &mut Content<'_>) -> Result<()> {
        let (mut rest, mut items, mut attributes) = (self.text.as_str(), self.items.iter(), Vec::new());
        let mut text = |length: u32| {
            let part;
            (part, rest) = rest.split_at(length as usize);
            limits::spend(size_of::<Event>() + part.len());
            part
        };
        let name_at = |place: u32| &self.names.values[place as usize];
        self.events.iter().try_for_each(|event| {
            content.after_atomic &= matches!(event, Event::Item { .. });
            match *event {
                Event::Attribute { name, length } => {
                    memory::push(&mut attributes, Attribute { name: name_at(name).clone(), value: text(length).into() })
                }
                Event::Start { name, namespaces } => {
                    content.start_element(name_at(name), &self.namespaces.values[namespaces as usize], &attributes)?;
                    attributes.clear();
                    Ok(())
                }
                Event::End => content.end_element(),
                Event::Text(0) => content.separate(),
                Event::Text(length) => content.text(text(length)),
                Event::UnescapedText(length) => content.unescaped_text(text(length)),
                Event::Comment(length) => content.comment(text(length)),
                Event::ProcessingInstruction { target, length } => {
                    content.processing_instruction(name_at(target), text(length))
                }
                Event::Item { copy_namespaces } => items.next().map_or(Ok(()), |it| content.item(it, copy_namespaces)),
            }
        })
    }

    fn name(&mut self, name: &QName) -> Result<u32> {
        self.names.place(name.id(), name, |known| known.is_identical(name))
    }

    fn add(&mut self, text: &str, event: impl FnOnce(u32) -> Event) -> Result<()> {
        Text::check_length(text.len())?;
        if text.len() > self.text.capacity() - self.text.len() {
            limits::try_claim(self.text.len() + text.len())?;
            self.text.try_reserve(text.len()).map_err(|_| Error::out_of_memory())?;
        }
        self.text.push_str(text);
        memory::push(&mut self.events, event(text.len() as u32))
    }
}

impl Receiver for Recording {
    fn start_element(&mut self, name: &QName, namespaces: &Namespaces, attributes: &[Attribute]) -> Result<()> {
        for Attribute { name, value } in attributes {
            let name = self.name(name)?;
            self.add(value, |length| Event::Attribute { name, length })?;
        }
        // A set that had to be fixed up is a new one for each element, and most likely equal to the last.
        let last = self.namespaces.values.last().filter(|last| *last == namespaces);
        let key = last.unwrap_or(namespaces).identity();
        let (name, namespaces) = (self.name(name)?, self.namespaces.place(key, namespaces, |_| true)?);
        memory::push(&mut self.events, Event::Start { name, namespaces })
    }

    fn end_element(&mut self) -> Result<()> {
        memory::push(&mut self.events, Event::End)
    }

    fn text(&mut self, text: &str) -> Result<()> {
        self.add(text, Event::Text)
    }

    fn unescaped_text(&mut self, text: &str) -> Result<()> {
        self.add(text, Event::UnescapedText)
    }

    fn comment(&mut self, text: &str) -> Result<()> {
        self.add(text, Event::Comment)
    }

    fn processing_instruction(&mut self, target: &QName, data: &str) -> Result<()> {
        let target = self.name(target)?;
        self.add(data, |length| Event::ProcessingInstruction { target, length })
    }

    fn hold(&mut self, item: Item, copy_namespaces: bool) -> Result<()> {
        memory::push(&mut self.items, item)?;
        memory::push(&mut self.events, Event::Item { copy_namespaces })
    }
}
