//! What a picture shows: a tree, a trace or a graph. Nothing here knows how it is drawn.

pub(super) mod graph;
pub(super) mod heading;
pub(super) mod label;
pub(super) mod legend;
pub(super) mod machine;
mod origins;
pub(super) mod trace;
pub(super) mod tree;
