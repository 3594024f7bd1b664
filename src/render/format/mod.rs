//! The formats that a picture is written in, with a file for each.

mod dot;
mod escape;
mod html;
mod json;
mod latex;
mod svg;
mod terminal;

use super::model::graph::Graph;
use super::model::trace::Trace;
use super::model::tree::Tree;

/// What a picture can be written as. Each is a whole document, except for `LatexBody`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// For a terminal.
    #[default]
    Text,
    /// One object, whose keys the command line's manual lists.
    Json,
    /// For pdflatex, with the packages ebproof and TikZ.
    Latex,
    /// Only the body of the `Latex` document, to `\input` into your own, which must load those
    /// packages.
    LatexBody,
    /// An image.
    Svg,
    /// For Graphviz.
    Dot,
    /// A self-contained page that can step forward and back, and fold subtrees.
    Html,
}

impl Tree {
    /// The tree as a document.
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Text => terminal::tree(self),
            Format::Json => json::tree(self),
            Format::Latex => latex::tree(self),
            Format::LatexBody => latex::body(&latex::tree(self)),
            Format::Svg => svg::tree(self),
            Format::Dot => dot::tree(self),
            Format::Html => html::tree(self),
        }
    }
}

impl Trace {
    /// The trace as a document.
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Text => terminal::trace(self),
            Format::Json => json::trace(self),
            Format::Latex => latex::trace(self),
            Format::LatexBody => latex::body(&latex::trace(self)),
            Format::Svg => svg::trace(self),
            Format::Dot => dot::graph(&Graph::path(self)),
            Format::Html => html::trace(self),
        }
    }
}

impl Graph {
    /// The graph as a document.
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Text => terminal::graph(self),
            Format::Json => json::graph(self),
            Format::Latex => latex::graph(self),
            Format::LatexBody => latex::body(&latex::graph(self)),
            Format::Svg => svg::graph(self),
            Format::Dot => dot::graph(self),
            Format::Html => html::graph(self),
        }
    }
}
