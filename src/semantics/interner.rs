//! Telling terms apart by their addresses.

use std::cell::RefCell;
use std::collections::HashSet;
use std::hash::{BuildHasher, Hash, Hasher};

use super::world::address;
use crate::scheme::{Either, Fix, Signature, refold};
use crate::syntax::Syntax;
use crate::syntax::rule::Field;

/// Keeps one copy of each term, so that equal terms have equal addresses.
pub(super) struct Interner<L: Signature> {
    copies: HashSet<Interned<L>>,
    addresses: HashSet<usize>,
    memory: usize,
}

/// A node whose children are all copies, so that its top layer tells it from any other.
struct Interned<L: Signature> {
    tree: Fix<L>,
    hash: u64,
}

impl<L: Syntax> Interner<L> {
    pub(super) fn new() -> Self {
        Self {
            copies: HashSet::new(),
            addresses: HashSet::new(),
            memory: 0,
        }
    }

    /// Costs only as much as the part of `tree` that is not already such a copy.
    pub(super) fn intern(&mut self, tree: &Fix<L>) -> Fix<L> {
        let (addresses, mut fields) = (RefCell::new(&mut self.addresses), Vec::new());
        let open = |tree| match addresses.borrow().contains(&address(tree)) {
            true => Either::Left(Fix::clone(tree)),
            false => Either::Right(L::map_ref(tree.layer(), |child| child)),
        };
        refold::<L, &Fix<L>, _>(tree, open, |layer| {
            let tree = Fix::wrap(layer);
            let hash = self.copies.hasher().hash_one(content(&tree, &mut fields));
            let new = Interned { tree, hash };
            if let Some(known) = self.copies.get(&new) {
                return known.tree.clone();
            }
            let copy = new.tree.clone();
            self.memory += 128 + size_of_val(copy.layer()) + 16 * fields.len();
            self.copies.insert(new);
            addresses.borrow_mut().insert(address(&copy));
            copy
        })
    }

    /// Roughly, in bytes.
    pub(super) fn memory(&self) -> usize {
        self.memory
    }
}

/// The top layer's rule and fields, with addresses for its children.
fn content<'f, L: Syntax>(
    tree: &Fix<L>,
    fields: &'f mut Vec<Field<usize>>,
) -> (usize, &'f [Field<usize>]) {
    fields.clear();
    L::split(L::map_ref(tree.layer(), address), fields);
    (L::rule_index(tree.layer()), fields)
}

impl<L: Syntax> PartialEq for Interned<L> {
    fn eq(&self, other: &Self) -> bool {
        self.hash == other.hash
            && content(&self.tree, &mut Vec::new()) == content(&other.tree, &mut Vec::new())
    }
}

impl<L: Syntax> Eq for Interned<L> {}

impl<L: Signature> Hash for Interned<L> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.hash);
    }
}
