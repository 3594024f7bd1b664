//! Random terms of any language, from its declared syntax, and states to run them in.

use quickcheck::{Arbitrary, Gen};

use super::rule::{Field, Fields, Item, Rule};
use super::{Sort, Sorted, Syntax, Term, well_sorted};
use crate::runtime::{Header, Int, Name, Parameter, Passing, State, Var};
use crate::scheme::Fix;

/// There are few names, so that a random term reuses its variables and those of a random state.
const NAMES: [&str; 4] = ["x", "y", "z", "w"];

/// Mostly small, and otherwise close to where a machine word or its square overflows.
impl Arbitrary for Int {
    fn arbitrary(g: &mut Gen) -> Self {
        let edge: i128 = match below(g, 12) {
            0 | 1 => 1 << 63,
            2 => 1 << (31 + below(g, 2)),
            3 => 1 << (62 + 2 * below(g, 2)),
            _ => 0,
        };
        let sign = if bool::arbitrary(g) { 1 } else { -1 };
        Self::from(sign * (edge + below(g, 7) as i128 - 2))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let half = self.div_floor(&2.into()).filter(|half| half != self);
        let smaller = (!self.is_zero())
            .then_some(Self::ZERO)
            .into_iter()
            .chain(half);
        Box::new(smaller)
    }
}

/// One of `x`, `y`, `z` and `w`.
impl Arbitrary for Var {
    fn arbitrary(g: &mut Gen) -> Self {
        Self::new(NAMES[below(g, NAMES.len())])
    }
}

/// `p` or `q`.
impl Arbitrary for Name {
    fn arbitrary(g: &mut Gen) -> Self {
        Self::new(if bool::arbitrary(g) { "p" } else { "q" })
    }
}

/// A value for each variable that an arbitrary term can have.
impl Arbitrary for State {
    fn arbitrary(g: &mut Gen) -> Self {
        NAMES.map(|name| (name, Int::arbitrary(g))).into()
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let simpler = self.iter().flat_map(|(name, value)| {
            value
                .shrink()
                .map(move |value| self.clone().with(name, value))
        });
        Box::new(Vec::from_iter(simpler).into_iter())
    }
}

/// A term of about the generator's size, in which every construct of `L` can occur. Nothing makes
/// its loops end, so run it under a limit on steps.
///
/// # Panics
///
/// If `L` has no finite term of this sort.
impl<S: Sorted, L: Syntax> Arbitrary for Term<S, L> {
    fn arbitrary(g: &mut Gen) -> Self {
        arbitrary_without(&[], g)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let (_, smaller) = self.as_fix().cata(shrinks::<L>);
        Box::new(smaller.into_iter().map(well_sorted))
    }
}

/// A random term that has none of these constructors.
pub(crate) fn arbitrary_without<S: Sorted, L: Syntax>(
    left_out: &[&Rule],
    g: &mut Gen,
) -> Term<S, L> {
    let rules = least_sizes::<L>(left_out);
    let size = 1 + below(g, g.size().max(1));
    well_sorted(Fix::ana((S::SORT, size), |(sort, size)| {
        grow::<L>(&rules, sort, size, g)
    }))
}

fn below(g: &mut Gen, bound: usize) -> usize {
    u32::arbitrary(g) as usize % bound
}

/// The index of each rule that has a finite term, with the size of its smallest.
fn least_sizes<L: Syntax>(left_out: &[&Rule]) -> Vec<(usize, usize)> {
    let is_wanted = |&index: &usize| {
        !left_out
            .iter()
            .any(|rule| std::ptr::eq(*rule, L::rule(index)))
    };
    let mut known: Vec<(usize, usize)> = Vec::new();
    loop {
        let least = |sort| of_sort::<L>(&known, sort).map(|(_, size)| size).min();
        let size =
            |rule: &Rule| Some(1 + required_children(rule).map(least).sum::<Option<usize>>()?);
        let next = (0..L::RULES)
            .filter(is_wanted)
            .filter_map(|index| Some((index, size(L::rule(index))?)));
        let next: Vec<_> = next.collect();
        if next == known {
            return known;
        }
        known = next;
    }
}

/// The sorts of the children that are in no repeated or optional part.
fn required_children(rule: &Rule) -> impl Iterator<Item = Sort> {
    let mut open_until = 0;
    rule.items
        .iter()
        .enumerate()
        .filter_map(move |(position, item)| {
            if let Item::Repeat { end } = *item {
                open_until = open_until.max(end);
            }
            item.child_sort().filter(|_| position >= open_until)
        })
}

fn has_children(items: &[Item]) -> bool {
    items.iter().any(|item| item.child_sort().is_some())
}

/// Random fields for the rule, with each child's sort in place of the child. A repeated part that
/// has children occurs at most `most` times.
fn fields_for(rule: &Rule, most: usize, g: &mut Gen) -> Vec<Field<(Sort, usize)>> {
    let (mut fields, mut position, mut turns) = (Vec::new(), 0, vec![0; rule.items.len()]);
    while let Some(&item) = rule.items.get(position) {
        position += 1;
        let most_for = |end| {
            if has_children(&rule.items[position..end]) {
                most
            } else {
                2
            }
        };
        match item {
            Item::Repeat { end } if turns[end] < most_for(end) && below(g, 3) > 0 => {
                fields.push(Field::Again(position - 1));
                turns[end] += 1;
            }
            Item::Repeat { end } => (position, turns[end]) = (end + 1, 0),
            Item::EndOfOption => turns[position - 1] = 0,
            Item::End { repeat } => position = repeat,
            Item::Var => fields.push(Field::Var(Var::arbitrary(g))),
            Item::Name => fields.push(Field::Name(Name::arbitrary(g))),
            Item::Header => {
                let passing = [Passing::Value, Passing::Reference, Passing::Result];
                let parameters = Vec::from_iter(
                    (0..below(g, 3))
                        .map(|_| Parameter::new(Var::arbitrary(g), passing[below(g, 3)])),
                );
                let header = Header::procedure(Name::arbitrary(g), parameters);
                fields.push(Field::Header(Box::new(header)));
            }
            Item::Int => fields.push(Field::Int(Int::arbitrary(g))),
            Item::Text => fields.push(Field::Text(
                (0..below(g, 4)).map(|_| char::arbitrary(g)).collect(),
            )),
            _ => fields.extend(item.child_sort().map(|sort| Field::Child((sort, 0)))),
        }
    }
    fields
}

fn of_sort<L: Syntax>(
    rules: &[(usize, usize)],
    sort: Sort,
) -> impl Iterator<Item = (usize, usize)> {
    rules
        .iter()
        .copied()
        .filter(move |&(index, _)| L::rule(index).sort == sort)
}

/// One layer of a term of about `size` nodes, with the sort and size of each child.
fn grow<L: Syntax>(
    rules: &[(usize, usize)],
    sort: Sort,
    size: usize,
    g: &mut Gen,
) -> L::Layer<(Sort, usize)> {
    let smallest = of_sort::<L>(rules, sort).map(|(_, least)| least).min();
    let size = size.max(smallest.unwrap_or_else(|| panic!("the language cannot make {sort}")));
    let fitting: Vec<_> = of_sort::<L>(rules, sort)
        .filter(|&(_, least)| least <= size)
        .collect();
    let is_branch = |&&(index, _): &&(usize, usize)| size > 1 && has_children(L::rule(index).items);
    let branches: Vec<_> = fitting.iter().filter(is_branch).copied().collect();
    let choices = if branches.is_empty() {
        fitting
    } else {
        branches
    };
    let (index, _) = choices[below(g, choices.len())];

    let mut fields = fields_for(L::rule(index), (size / 4).min(2), g);
    // A block that declares nothing would be printed as a plain group, and not read back.
    for _ in 0..64 {
        if L::rule(index).only_groups(&fields) {
            fields = fields_for(L::rule(index), 1, g);
        }
    }
    let mut sizes = Vec::from_iter(fields.iter_mut().filter_map(|field| match field {
        Field::Child((_, size)) => Some(size),
        _ => None,
    }));
    let mut cuts = Vec::from_iter(
        (1..sizes.len())
            .map(|_| below(g, size))
            .chain([0, size - 1]),
    );
    cuts.sort_unstable();
    for (share, cut) in sizes.iter_mut().zip(cuts.windows(2)) {
        **share = cut[1] - cut[0];
    }
    L::assemble(index, &mut Fields(fields.drain(..)))
}

/// A subterm, and the smaller terms of its sort to try in its place.
type Shrinks<L> = (Fix<L>, Vec<Fix<L>>);

/// Tries each child of the same sort in place of its parent, and then each field shrunk in place.
fn shrinks<L: Syntax>(layer: L::Layer<Shrinks<L>>) -> Shrinks<L> {
    let index = L::rule_index(&layer);
    let sort_of = |tree: &Fix<L>| L::rule(L::rule_index(tree.layer())).sort;
    let mut parts = Vec::new();
    L::split(layer, &mut parts);

    let (mut smaller, mut fields, mut variations) = (Vec::new(), Vec::new(), Vec::new());
    for (position, part) in parts.into_iter().enumerate() {
        fields.push(match part {
            Field::Child((child, below)) => {
                smaller.extend((sort_of(&child) == L::rule(index).sort).then(|| child.clone()));
                variations.extend(below.into_iter().map(|tree| (position, Field::Child(tree))));
                Field::Child(child)
            }
            Field::Int(int) => {
                variations.extend(int.shrink().map(|int| (position, Field::Int(int))));
                Field::Int(int)
            }
            Field::Var(var) => Field::Var(var),
            Field::Name(name) => Field::Name(name),
            Field::Header(header) => Field::Header(header.clone()),
            Field::Text(text) => Field::Text(text),
            Field::Again(repeat) => Field::Again(repeat),
        });
    }
    let build = |mut fields: Vec<_>| Fix::wrap(L::assemble(index, &mut Fields(fields.drain(..))));
    for (position, field) in variations {
        let mut varied = fields.clone();
        varied[position] = field;
        smaller.push(build(varied));
    }
    (build(fields), smaller)
}
