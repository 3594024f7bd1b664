//! Cutting a tree into parts that fit on a page.

use crate::render::model::label::{Label, width};
use crate::render::model::tree::TreeNode;
use crate::runtime::sorting;

/// A piece of a tree that fits on a page.
pub(in crate::render) struct Part {
    /// A name such as `T1`. The first part, which has the root, has no name.
    pub(in crate::render) name: Option<String>,
    pub(in crate::render) root: Branch,
}

/// A node of a [`Part`]. Parts have a bounded height, so recursion over these is safe.
pub(in crate::render) struct Branch {
    pub(in crate::render) label: Label,
    pub(in crate::render) rule: Option<String>,
    pub(in crate::render) premises: Vec<Branch>,
    /// Its index in the tree, or `None` if it is a reference to another part.
    pub(in crate::render) index: Option<usize>,
}

pub(in crate::render) const GAP: usize = 3;
const MAX_HEIGHT: usize = 16;

/// Cuts a tree into parts about `columns` wide, by moving the widest premises to their own parts.
pub(in crate::render) fn parts(nodes: &[TreeNode], columns: usize) -> Vec<Part> {
    const NAME: (usize, usize) = (5, 1);
    // `sizes` has the width and height of each subtree, without the parts that were moved out.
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
        sorting::sort_by_key(&mut widest_first, |&premise| {
            std::cmp::Reverse(sizes[premise].0)
        });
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

fn branch(nodes: &[TreeNode], roots: &[usize], index: usize) -> Branch {
    let TreeNode {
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
