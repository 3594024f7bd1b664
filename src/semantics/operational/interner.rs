//! Telling terms apart by their addresses.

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
/// With millions of nodes, its time is that of its cache misses. So the copies are dropped in the
/// order in which they were made, and those that lie together are found together.
pub(in crate::semantics) struct Interner<L: Signature> {
    copies: Vec<Fix<L>>,
    /// A copy's index, under the hash of its content or else the next number that was free.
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

    /// Costs only as much as the part of `tree` that is not already such a copy.
    pub(in crate::semantics) fn intern(&mut self, tree: &Fix<L>) -> Fix<L> {
        let addresses = RefCell::new(&mut self.addresses);
        let (mut ours, mut theirs) = (Vec::new(), Vec::new());
        let open = |tree| match addresses.borrow().contains(&address(tree)) {
            true => Either::Left(Fix::clone(tree)),
            false => Either::Right(L::map_ref(tree.layer(), |child| child)),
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

    /// Roughly, in bytes.
    pub(in crate::semantics) fn memory(&self) -> usize {
        self.memory
    }
}

/// A layer's rule and fields, with addresses for its children, which are copies.
fn content<'f, L: Syntax>(
    layer: &L::Layer<Fix<L>>,
    fields: &'f mut Vec<Field<usize>>,
) -> (usize, &'f [Field<usize>]) {
    fields.clear();
    L::split(L::map_ref(layer, address), fields);
    (L::rule_index(layer), fields)
}

/// Hashes an address so that those of one page of memory are neighbours in a table.
#[derive(Default)]
struct Nearby(u64);

impl Hasher for Nearby {
    fn write(&mut self, _: &[u8]) {
        unreachable!("only addresses are hashed")
    }

    fn write_usize(&mut self, address: usize) {
        const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
        let (page, within) = (address as u64 >> 12, (address as u64 & 0xfff) >> 5);
        // A table takes its bucket from the low bits, and tells neighbours apart by the highest.
        self.0 = ((page.wrapping_mul(ODD) >> 32) + within) | (within << 57);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
