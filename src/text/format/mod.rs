//! The formatter, which prints a program indented, within a width, and with its comments.

mod outline;
mod page;
mod plan;

use super::grammar::Grammar;
use super::reader::Read;
use super::readings::{ANY_SORT, Extent, read};
use super::{ReadError, ReadOptions};
use crate::syntax::Syntax;

/// Formats a phrase of `L` in the canonical spelling. The result parses to the same term, and
/// formatting it again changes nothing.
///
/// A statement stays on one line if it fits in `width` columns and holds no sequence. Comments and
/// single blank lines are kept. A comment inside a line moves to the end of the line, and a header
/// such as `int x, y;` becomes a comment.
///
/// ```
/// use catawhile::{ReadOptions, While, format};
///
/// let typed = "# Counts down.\nWHILE x # 0 DO x -= 1; y += 2 (* twice *) OD";
/// let clean = "\
/// // Counts down.
/// while x != 0 do (
///   x := x - 1;
///   y := y + 2 // twice
/// )
/// ";
/// assert_eq!(format::<While>(typed, 80, ReadOptions::new())?, clean);
/// # Ok::<(), catawhile::ReadError>(())
/// ```
pub fn format<L: Syntax>(
    text: &str,
    width: usize,
    options: impl Into<ReadOptions>,
) -> Result<String, ReadError> {
    let options = options.into();
    let extent = Extent {
        keeps_remarks: true,
        ..Extent::default()
    };
    let Read {
        tree,
        remarks,
        routine_starts,
        ..
    } = read::<L>(text, &ANY_SORT, &options, extent)?;
    let outline = outline::of(Grammar::of::<L>(), &tree, &remarks);
    drop(tree);
    let mut page = page::Page::new(text, &remarks, width);
    plan::lay_out(&outline, &routine_starts, &mut page);
    Ok(page.finish())
}
