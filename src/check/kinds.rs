//! Infers from its uses whether each variable is an array or an integer.

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Integer,
    Array,
}

/// One declaration, or one global variable.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Declared(usize);

/// A union-find over variables. Two share a class, and so a kind, if one is copied or passed to the
/// other.
#[derive(Default)]
pub(super) struct Kinds {
    parents: Vec<usize>,
    /// The kind of each class, indexed by its root, once a use has determined it.
    kinds: Vec<Option<Kind>>,
}

impl Kinds {
    pub(super) fn declare(&mut self) -> Declared {
        self.parents.push(self.parents.len());
        self.kinds.push(None);
        Declared(self.parents.len() - 1)
    }

    pub(super) fn kind(&mut self, variable: Declared) -> Option<Kind> {
        let root = self.root(variable);
        self.kinds[root]
    }

    /// Records a use as `kind`, and returns whether the earlier uses agree.
    pub(super) fn require(&mut self, variable: Declared, kind: Kind) -> bool {
        let root = self.root(variable);
        *self.kinds[root].get_or_insert(kind) == kind
    }

    /// Merges the two classes, or returns `false` if their kinds conflict.
    pub(super) fn unite(&mut self, first: Declared, second: Declared) -> bool {
        let agree = self
            .kind(first)
            .is_none_or(|kind| self.require(second, kind));
        if agree {
            let (first, second) = (self.root(first), self.root(second));
            self.parents[first] = second;
        }
        agree
    }

    fn root(&mut self, Declared(mut index): Declared) -> usize {
        while self.parents[index] != index {
            self.parents[index] = self.parents[self.parents[index]];
            index = self.parents[index];
        }
        index
    }
}
