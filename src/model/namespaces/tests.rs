use std::collections::BTreeMap;

use super::*;

fn sorted(namespaces: &Namespaces) -> BTreeMap<&str, &str> {
    namespaces.iter().collect()
}

fn numbered(letter: char, count: usize) -> Namespaces {
    let mut namespaces = Namespaces::default();
    (0..count).for_each(|number| namespaces.bind(&format!("{letter}{number}"), "urn:u"));
    namespaces
}

#[test]
fn sets_behave_like_plain_lists() {
    let mut random = fastrand::Rng::with_seed(1);
    for prefixes in [3, 20, 200] {
        let mut sets = vec![(Namespaces::default(), Vec::<(String, String)>::new())];
        for _ in 0..300 {
            let (mut set, mut list) = sets[random.usize(sets.len().saturating_sub(3)..sets.len())].clone();
            for _ in 0..random.usize(1..6) {
                let (prefix, uri) = ("p".repeat(random.usize(..prefixes)), "u".repeat(random.usize(..4)));
                set.bind(&prefix, &uri);
                assert!(set.binds(&prefix, &uri));
                if !list.contains(&(prefix.clone(), uri.clone())) {
                    list.retain(|(bound, _)| *bound != prefix);
                    list.extend((!uri.is_empty()).then_some((prefix, uri)));
                }
            }
            let expected = Vec::from_iter(list.iter().map(|(prefix, uri)| (&**prefix, &**uri)));
            let axis = (1..).map_while(|position| set.on_axis(position)).map(|it| (&*it.prefix, &*it.uri));
            assert_eq!((set.len(), &Vec::from_iter(set.iter())), (expected.len(), &expected));
            assert_eq!(Vec::from_iter(axis), expected);

            let outer = &sets[random.usize(..sets.len())].0;
            let mut changed = outer.clone();
            for (prefix, uri) in set.changes_from(outer) {
                assert!(!changed.binds(prefix, uri));
                changed.bind(prefix, uri);
            }
            assert_eq!(sorted(&changed), sorted(&set));
            assert_eq!(sorted(&set.inheriting(outer)), outer.iter().chain(set.iter()).collect());
            sets.push((set, list));
        }
    }
}

#[test]
fn an_inner_set_shares_what_it_inherits() {
    let unshared = |inner: &Namespaces, outer: &Namespaces| inner.entries(outer.trie(), |_| true).len();
    let (large, small) = (numbered('a', 5000), numbered('b', 1));
    let mut inner = large.clone();
    inner.bind("a7", "urn:other");
    assert_eq!(Vec::from_iter(inner.changes_from(&large)), [("a7", "urn:other")]);
    for derived in [inner, large.inheriting(&small), small.inheriting(&large)] {
        assert!((1..=LEAF + 1).contains(&unshared(&derived, &large)));
    }
}

#[test]
fn inherited_bindings_come_first() {
    for count in [2, 100] {
        let (outer, own) = (numbered('a', 3), numbered('b', count));
        assert!(own.inheriting(&outer).iter().eq(outer.iter().chain(own.iter())));
    }
}
