//! Parse trees.

use std::fmt::{self, Display, Formatter};
use std::sync::Arc;

use crate::scheme::{Fix, Signature};

/// A parse tree with leaves `T`. It prints as `E[E[a] + E[b]]`.
///
/// ```
/// use catawhile::grammar::{Grammar, Node};
///
/// let binary: Grammar = r#"N ::= [N] ("0" | "1")"#.parse()?;
/// let tree = binary.trees("110").next().unwrap();
/// assert_eq!(tree.to_string(), "N[N[N[1] 1] 0]");
///
/// let value = tree.cata(|node| match node {
///     Node::Leaf(digit) => u32::from(digit == "1"),
///     Node::Branch(_, parts) => parts.iter().fold(0, |high, low| 2 * high + low),
/// });
/// assert_eq!(value, 6);
/// # Ok::<(), catawhile::grammar::BnfError>(())
/// ```
pub type Tree<T = String> = Fix<Node<T>>;

/// One layer of a [`Tree`].
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
pub enum Node<T, K = ()> {
    /// The text, or the token, that a terminal matched.
    Leaf(T),
    /// A nonterminal, and the symbols that its rule matched. Brackets and repetitions have no node
    /// of their own, so what they match appears directly among these children.
    Branch(Arc<str>, Vec<K>),
}

impl<T: Clone + Display> Display for Tree<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut open = vec![std::slice::from_ref(self).iter().enumerate()];
        while let Some(siblings) = open.last_mut() {
            let Some((index, tree)) = siblings.next() else {
                open.pop();
                f.write_str(if open.is_empty() { "" } else { "]" })?;
                continue;
            };
            f.write_str(if index == 0 { "" } else { " " })?;
            match tree.layer() {
                Node::Leaf(leaf) => write!(f, "{leaf}")?,
                Node::Branch(name, children) => {
                    write!(f, "{name}[")?;
                    open.push(children.iter().enumerate());
                }
            }
        }
        Ok(())
    }
}
