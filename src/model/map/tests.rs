use super::*;
use crate::model::ItemType;

fn contents(map: &Map) -> Vec<(i64, i64)> {
    map.iter().map(|(key, value)| (key.number() as i64, value.as_integer().unwrap())).collect()
}

#[test]
fn edits_agree_with_a_vector_and_leave_older_versions_alone() {
    for is_shared in [false, true] {
        let mut random = fastrand::Rng::with_seed(3);
        let (mut map, mut expected, mut kept) = (Map::new(), Vec::new(), Vec::new());
        for step in 0..3000 {
            let key = random.i64(..).rem_euclid(60);
            let position = expected.iter().position(|(held, _)| *held == key);
            let before = position.map(|position| expected[position].1);
            let displaced = if random.u8(..10) < [2, 9][step as usize / 500 % 2] {
                expected.retain(|(held, _)| *held != key);
                map.remove(&(key as f64).into())
            } else {
                expected.splice(position.map_or(expected.len()..expected.len(), |at| at..at + 1), [(key, step)]);
                map.insert(key.into(), step.into())
            };
            assert_eq!((displaced.and_then(|value| value.as_integer()), map.len()), (before, expected.len()));
            if is_shared && step % 20 == 0 {
                kept.push((map.clone(), expected.clone()));
            }
        }
        assert_eq!(matches!(map.0.storage, Storage::Persistent(_)), is_shared);
        kept.push((map, expected));
        kept.iter().for_each(|(map, expected)| assert_eq!(contents(map), *expected));
    }
}

#[test]
fn a_map_that_many_are_derived_from_stops_being_copied() {
    let base = Map::from_iter((0..100_i64).map(|key| (key.into(), key.into())));
    for round in 0..2 * COPIES_BEFORE_PERSISTENCE {
        let mut derived = base.clone();
        derived.remove(&Atomic::Integer(0));
        assert_eq!(matches!(derived.0.storage, Storage::Flat(_)), round < COPIES_BEFORE_PERSISTENCE);
        assert_eq!(contents(&derived), contents(&base)[1..]);
    }
}

#[test]
fn a_new_key_is_added_and_a_known_one_given_back() {
    let mut map = Map::new();
    for key in 0..3 * SMALL as i64 {
        let before = map.clone();
        assert!(map.insert_new(key.into(), key.into()).is_ok());
        assert!(map.insert_new((key as f64 / 2.0).floor().into(), Sequence::EMPTY).is_err());
        assert_eq!(contents(&before), Vec::from_iter((0..key).map(|key| (key, key))));
    }
}

#[test]
fn a_proof_lasts_until_an_entry_breaks_it() {
    let maps = ItemType::Map(Some((AtomicType::String, SequenceType::ANY).into()));
    let required = (AtomicType::Integer, SequenceType { item: maps, occurrence: Occurrence::One });
    let mut map = Map::from_iter((0..20_i64).map(|key| (key.into(), Map::new().into())));
    assert!(map.all_conform(&required));
    map.insert(Atomic::Integer(20), Map::new().into());
    assert!(map.0.proof.get().is_some());
    map.insert(Atomic::Integer(21), Sequence::EMPTY);
    assert!(!map.all_conform(&required));
}

#[test]
fn deeply_nested_maps_are_dropped() {
    let innermost = Map::new();
    let nest = |inner: Map, _| Map::from_iter([(true.into(), inner.into())]);
    drop((0..200_000).fold(innermost.clone(), nest));
    assert!(innermost.0.is_unique());
}
