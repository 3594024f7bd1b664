//! Whether each variable is an array or an integer, as its uses show.

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Integer,
    Array,
}

/// One declaration, or one global variable.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Declared(usize);

/// Classes of variables that have one kind, since one is copied or passed to another: a union-find.
#[derive(Default)]
pub(super) struct Kinds {
    parents: Vec<usize>,
    /// Of the class whose root has this index, once a use has shown it.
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

    /// Notes a use, and says whether the earlier ones agree with it.
    pub(super) fn require(&mut self, variable: Declared, kind: Kind) -> bool {
        let root = self.root(variable);
        *self.kinds[root].get_or_insert(kind) == kind
    }

    /// Gives the two one kind, and says whether their uses allow that.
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
