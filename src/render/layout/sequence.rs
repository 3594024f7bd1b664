//! The layout of a trace.

use crate::render::model::label::width;
use crate::render::model::trace::Trace;
use crate::text::literal;

/// Rule names are aligned in one column, after the widest configuration that fits in this width.
const COLUMNS: usize = 100;

/// One line for each configuration. Output is written as a comment, so the lines can be read back.
pub(in crate::render) fn trace_lines(trace: &Trace) -> Vec<String> {
    let widths = trace.rows.iter().map(|row| width(&row.configuration.text));
    let column = widths.filter(|&width| width <= COLUMNS).max().unwrap_or(0);
    let mut lines = Vec::new();
    for row in &trace.rows {
        let text = &row.configuration.text;
        let padding = " ".repeat(column.saturating_sub(width(text)));
        lines.push(match &row.rules[..] {
            [] => format!("  {text}"),
            rules => format!("{} {text}{padding}  [{}]", trace.arrow, rules.join("] [")),
        });
        lines.extend(
            (!row.output.is_empty())
                .then(|| format!("  // writes {}", literal::write(&row.output))),
        );
    }
    lines
}
