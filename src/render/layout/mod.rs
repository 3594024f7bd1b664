//! Where the pieces of a picture go, in the columns and lines of a fixed-width font.

pub(super) mod layers;
pub(super) mod parts;
pub(super) mod proof;
pub(super) mod sequence;
