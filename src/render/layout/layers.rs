//! The layout of a graph.

use crate::render::model::graph::Graph;
use crate::render::model::label::width;

/// A graph in layers. Each layer has the nodes at one distance from the start, and is centred.
pub(in crate::render) struct Layers {
    /// The middle column of each node, and its layer.
    pub(in crate::render) places: Vec<(usize, usize)>,
    pub(in crate::render) columns: usize,
    pub(in crate::render) layers: usize,
}

impl Layers {
    pub(in crate::render) fn of(graph: &Graph) -> Self {
        const MARGIN: usize = 6;
        let mut depths = vec![usize::MAX; graph.nodes.len()];
        depths.iter_mut().take(1).for_each(|start| *start = 0);
        for edge in &graph.edges {
            depths[edge.to] = depths[edge.to].min(depths[edge.from] + 1);
        }
        let mut widths = vec![0; depths.iter().max().map_or(0, |deepest| deepest + 1)];
        let mut places = Vec::from_iter(graph.nodes.iter().zip(depths).map(|(node, layer)| {
            let room = width(&node.label) + MARGIN;
            widths[layer] += room;
            (widths[layer] - room / 2, layer)
        }));
        let columns = widths.iter().copied().max().unwrap_or(0);
        places
            .iter_mut()
            .for_each(|(column, layer)| *column += (columns - widths[*layer]) / 2);
        Self {
            places,
            columns,
            layers: widths.len(),
        }
    }
}
