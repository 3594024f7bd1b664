//! Hash-consing of terms, so that they can be compared by address.

use std::cell::RefCell;
use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, BuildHasherDefault, Hasher};

use super::world::address;
use crate::scheme::{Either, Fix, Signature, refold};
use crate::syntax::Syntax;
use crate::syntax::rule::Field;

/// Keeps one copy of each term, so that equal terms have equal addresses.
///
/// With millions of nodes, cache misses dominate the time. So the copies are dropped in allocation
/// order, and nearby addresses hash to nearby buckets.
pub(in crate::semantics) struct Interner<L: Signature> {
    copies: Vec<Fix<L>>,
    /// Each copy's index, keyed by the hash of its content. A collision takes the next free key.
    by_content: HashMap<u64, usize>,
    addresses: HashSet<usize, BuildHasherDefault<Nearby>>,
    memory: usize,
}

impl<L: Syntax> Interner<L> {
    pub(in crate::semantics) fn new() -> Self {
        let (copies, by_content, addresses, memory) = Default::default();
        Self {
            copies,
            by_content,
            addresses,
            memory,
        }
    }

    /// Returns the canonical copy of `tree`. Subtrees that are already interned are not traversed.
    pub(in crate::semantics) fn intern(&mut self, tree: &Fix<L>) -> Fix<L> {
        let addresses = RefCell::new(&mut self.addresses);
        let (mut ours, mut theirs) = (Vec::new(), Vec::new());
        let open = |tree| match addresses.borrow().contains(&address(tree)) {
            true => Either::Left(Fix::clone(tree)),
            false => Either::Right(tree.borrowed_layer()),
        };
        refold::<L, &Fix<L>, _>(tree, open, |layer| {
            let wanted = content::<L>(&layer, &mut ours);
            let mut key = self.by_content.hasher().hash_one(wanted);
            loop {
                match self.by_content.entry(key) {
                    Entry::Vacant(free) => {
                        free.insert(self.copies.len());
                        break;
                    }
                    Entry::Occupied(taken) => {
                        let known = &self.copies[*taken.get()];
                        if content::<L>(known.layer(), &mut theirs) == wanted {
                            return known.clone();
                        }
                        key = key.wrapping_add(1);
                    }
                }
            }
            self.memory += 112 + size_of_val(&layer) + 16 * ours.len();
            let copy = Fix::wrap(layer);
            addresses.borrow_mut().insert(address(&copy));
            self.copies.push(copy.clone());
            copy
        })
    }

    /// An estimate of the bytes in use.
    pub(in crate::semantics) fn memory(&self) -> usize {
        self.memory
    }
}

/// A layer's rule and fields. Its children are interned, so their addresses stand for them.
fn content<'f, L: Syntax>(
    layer: &L::Layer<Fix<L>>,
    fields: &'f mut Vec<Field<usize>>,
) -> (usize, &'f [Field<usize>]) {
    fields.clear();
    L::split(L::map_ref(layer, address), fields);
    (L::rule_index(layer), fields)
}

/// A hasher that puts addresses from one memory page in neighbouring buckets.
#[derive(Default)]
struct Nearby(u64);

impl Hasher for Nearby {
    fn write(&mut self, _: &[u8]) {
        unreachable!("only addresses are hashed")
    }

    fn write_usize(&mut self, address: usize) {
        const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
        let (page, within) = (address as u64 >> 12, (address as u64 & 0xfff) >> 5);
        // `HashMap` picks the bucket by the low bits, and uses the top bits as a tag.
        self.0 = ((page.wrapping_mul(ODD) >> 32) + within) | (within << 57);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
