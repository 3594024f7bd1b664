//! Cutting a tree into parts that fit on a page.

use super::label::{Label, width};
use super::tree::Node;

/// A piece of a tree that fits on a page.
pub(super) struct Part {
    /// `T1` and so on; the first part, with the root, has none.
    pub(super) name: Option<String>,
    pub(super) root: Branch,
}

/// A node of a [`Part`]. Parts are low, so these can be walked by recursion.
pub(super) struct Branch {
    pub(super) label: Label,
    pub(super) rule: Option<String>,
    pub(super) premises: Vec<Branch>,
    /// Its index in the tree; `None` for the name of another part.
    pub(super) index: Option<usize>,
}

pub(super) const GAP: usize = 3;
const MAX_HEIGHT: usize = 16;

/// Cuts a tree into parts of about so many columns, by taking the widest premises out.
pub(super) fn parts(nodes: &[Node], columns: usize) -> Vec<Part> {
    const NAME: (usize, usize) = (5, 1);
    // The width and height of what stays above each node.
    let (mut sizes, mut is_apart) = (vec![(0, 0); nodes.len()], vec![false; nodes.len()]);
    for (index, node) in nodes.iter().enumerate().rev() {
        let (own, rule) = (
            width(&node.label.text),
            node.rule.as_deref().map_or(0, |rule| width(rule) + 3),
        );
        let mut across = node
            .premises
            .iter()
            .map(|&premise| sizes[premise].0 + GAP)
            .sum::<usize>();
        let mut widest_first = node.premises.clone();
        widest_first.sort_by_key(|&premise| std::cmp::Reverse(sizes[premise].0));
        for premise in widest_first {
            let is_too_wide =
                across > columns.max(own) && node.premises.len() > 1 && sizes[premise].0 > NAME.0;
            if is_too_wide || sizes[premise].1 == MAX_HEIGHT {
                across = across + NAME.0 - sizes[premise].0;
                (sizes[premise], is_apart[premise]) = (NAME, true);
            }
        }
        let height = node
            .premises
            .iter()
            .map(|&premise| sizes[premise].1)
            .max()
            .unwrap_or(0);
        sizes[index] = (across.saturating_sub(GAP).max(own + rule), height + 1);
    }
    let roots = Vec::from_iter((0..nodes.len()).filter(|&index| index == 0 || is_apart[index]));
    let part = |(number, &root): (usize, &usize)| Part {
        name: (number > 0).then(|| format!("T{number}")),
        root: branch(nodes, &roots, root),
    };
    roots.iter().enumerate().map(part).collect()
}

fn branch(nodes: &[Node], roots: &[usize], index: usize) -> Branch {
    let Node {
        label,
        rule,
        premises,
        ..
    } = &nodes[index];
    let premise = |premise: &usize| match roots.binary_search(premise) {
        Ok(number) => Branch {
            label: format!("T{number}").into(),
            rule: None,
            premises: Vec::new(),
            index: None,
        },
        Err(_) => branch(nodes, roots, *premise),
    };
    Branch {
        label: label.clone(),
        rule: rule.clone(),
        premises: premises.iter().map(premise).collect(),
        index: Some(index),
    }
}
