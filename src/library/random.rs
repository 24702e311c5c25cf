//! `fn:random-number-generator`. The same seed gives the same numbers on every machine.

use std::sync::Arc;

use siphasher::sip::SipHasher13;

use super::binding::builtins;
use crate::limits;
use crate::model::{Atomic, AtomicType, Code, Function, Item, ItemType, Map, Native, Occurrence, Result, Sequence};
use crate::model::{SequenceType, Signature};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "fn:random-number-generator($seed as xs:anyAtomicType? := ()) as map(xs:string, item())" => seeded,
};

fn seeded(context: &mut Context, seed: Option<Atomic>) -> Result<Map> {
    let seed = match seed {
        Some(seed) => seed,
        None => Atomic::Moment(AtomicType::DateTime, context.clock().now()?),
    };
    Ok(Generator(SipHasher13::new().hash(seed.to_text().as_bytes())).into_map())
}

/// The key of a hash function, whose values for 0, 1, 2 and so on are the random bits.
#[derive(Clone, Copy)]
struct Generator(u64);

impl Generator {
    fn bits(self, index: u64) -> u64 {
        SipHasher13::new_with_keys(self.0, 0).hash(&index.to_le_bytes())
    }

    fn into_map(self) -> Map {
        let number =
            (self.bits(0) >> (u64::BITS - f64::MANTISSA_DIGITS)) as f64 / (1_u64 << f64::MANTISSA_DIGITS) as f64;
        let one = |item| SequenceType { item, occurrence: Occurrence::One };
        let generator = one(ItemType::Map(Some(Arc::new((AtomicType::String, one(ItemType::Any))))));
        let next = native(vec![], generator, move |_| Ok(Self(self.bits(1)).into_map().into()));
        let permute = native(vec![SequenceType::ANY], SequenceType::ANY, move |mut arguments| {
            self.permute(arguments.pop().unwrap_or_default())
        });
        let entries = [("number", number.into()), ("next", next), ("permute", permute)];
        entries.into_iter().map(|(key, value)| (key.into(), value)).collect()
    }

    /// The shuffle of Fisher and Yates.
    fn permute(self, items: Sequence) -> Result<Sequence> {
        let mut items: Vec<Item> = items.try_map(Ok)?;
        for count in 2..=items.len() {
            limits::spend(size_of::<Item>());
            items.swap(count - 1, (self.bits(count as u64) % count as u64) as usize);
        }
        Ok(items.into_iter().collect())
    }
}

fn native(
    parameters: Vec<SequenceType>,
    result: SequenceType,
    body: impl Fn(Vec<Sequence>) -> Result<Sequence> + Send + Sync + 'static,
) -> Sequence {
    let code = Code::Native(Native::new(move |_, arguments| body(arguments)));
    Function::new(None, Arc::new(Signature { parameters, result }), code).into()
}
