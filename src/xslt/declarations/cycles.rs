//! Declarations that use one another, and must not do so in a circle.

use rustc_hash::FxHashMap;

use crate::model::QName;

/// The names, each after all that it uses, or else one that uses itself. A name that is no key is passed over.
pub fn dependency_order(uses: &FxHashMap<QName, Vec<QName>>) -> Result<Vec<&QName>, &QName> {
    let (mut order, mut is_finished) = (Vec::new(), FxHashMap::default());
    // Each name is met on the way down, and again once all that it uses is finished.
    let mut pending: Vec<_> = uses.keys().map(|name| (name, false)).collect();
    while let Some((name, is_returning)) = pending.pop() {
        match is_finished.get(name) {
            Some(true) => continue,
            Some(false) if is_returning => order.push(name),
            Some(false) => return Err(name),
            None => {
                pending.push((name, true));
                pending.extend(uses[name].iter().filter(|used| uses.contains_key(used)).map(|used| (used, false)));
            }
        }
        is_finished.insert(name, is_returning);
    }
    Ok(order)
}
