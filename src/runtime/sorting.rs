//! A stable sort for code that is not in a hot loop.
//!
//! The standard sorts are compiled again for every closure, at about 8 KB each. This one sorts
//! positions through a `dyn` comparison, so all its callers share one copy.

use std::cmp::Ordering;

/// Sorts as [`slice::sort_by_key`] does.
pub(crate) fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    sort_by(items, |a, b| key(a).cmp(&key(b)));
}

/// Sorts as [`slice::sort_by`] does.
pub(crate) fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let mut places = places(items.len(), &|a, b| compare(&items[a], &items[b]));
    // Each swap puts one item in its place.
    for position in 0..items.len() {
        while places[position] != position {
            let place = places[position];
            items.swap(position, place);
            places.swap(position, place);
        }
    }
}

/// Collects into a B-tree by inserting each item, since its `from_iter` would compile a sort for
/// each type of key.
pub(crate) fn inserted<T, C: Default + Extend<T>>(items: impl IntoIterator<Item = T>) -> C {
    let mut collection = C::default();
    collection.extend(items);
    collection
}

/// For each position, where its item belongs.
fn places(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order = Vec::from_iter(0..length);
    order.sort_by(|&a, &b| compare(a, b));
    let mut places = vec![0; length];
    for (place, position) in order.into_iter().enumerate() {
        places[position] = place;
    }
    places
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_agrees_with_the_standard_stable_sort_on_every_short_list() {
        for code in 0..4_u32.pow(6) {
            let mut ours = Vec::from_iter((0..6).map(|at| (code >> (2 * at) & 3, at)));
            let mut standard = ours.clone();
            super::sort_by_key(&mut ours, |(key, _)| *key);
            standard.sort_by_key(|(key, _)| *key);
            assert_eq!(ours, standard);
        }
    }
}
