//! One page with its style and script inside. Users' text is always escaped, and is never part
//! of the script. The page has a frame for each step, and the script shows one of them at a time.

mod page;

use self::page::Page;
use super::escape::markup;
use super::svg;
use crate::render::layout::parts::{Branch, parts};
use crate::render::model::graph::Graph;
use crate::render::model::label::Label;
use crate::render::model::legend::Values;
use crate::render::model::trace::Trace;
use crate::render::model::tree::{Tree, TreeNode};
use crate::text::literal;

const COLUMNS: usize = 160;

pub(super) fn tree(tree: &Tree) -> String {
    let state = |number: Option<usize>| number.map(|number| (number, &tree.legend.states[number]));
    let frames = tree.nodes.iter().enumerate().map(|(step, node)| {
        let table = states(state(node.states[0]), state(node.states[1]));
        format!(
            "<section class=\"frame\" data-step=\"{step}\"><p>{}</p>{table}</section>\n",
            label(&node.label)
        )
    });
    let picture = proofs(&tree.nodes, tree.outline.is_empty());
    let page = |frames: &str, picture: &str| {
        let page = Page {
            heading: &tree.heading,
            frames,
            picture,
            note: tree.note(),
        };
        page.write(tree.legend.lines())
    };
    if !tree.outline.is_empty() {
        let lines = tree
            .outline
            .iter()
            .map(|(text, is_assertion)| match is_assertion {
                true => format!("<span class=\"rule\">{}</span>\n", markup(text)),
                false => format!("<b>{}</b>\n", markup(text)),
            });
        let both = format!(
            "<h2>Outline</h2>\n<pre>{}</pre>\n<h2>Inference tree</h2>\n{picture}",
            String::from_iter(lines)
        );
        return page("", &both);
    }
    page(&String::from_iter(frames), &picture)
}

pub(super) fn trace(trace: &Trace) -> String {
    let (mut frames, mut list) = (String::new(), String::from("<ol start=\"0\">\n"));
    for (step, row) in trace.rows.iter().enumerate() {
        let state = |number: usize| (number, &trace.legend.states[number]);
        let before = step
            .checked_sub(1)
            .map(|before| state(trace.rows[before].state));
        let output = (!row.output.is_empty())
            .then(|| format!("<p>wrote {}</p>", markup(&literal::write(&row.output))));
        let proof = trace
            .rows
            .get(step + 1)
            .filter(|next| !next.proof.is_empty());
        frames += &format!(
            "<section class=\"frame\" data-step=\"{step}\"><p>{}</p>{}{}{}</section>\n",
            label(&row.configuration),
            states(before, Some(state(row.state))),
            output.unwrap_or_default(),
            proof.map_or(String::new(), |next| format!(
                "<h2>The next step</h2>{}",
                proofs(&next.proof, false)
            )),
        );
        let rules = String::from_iter(row.rules.iter().map(|rule| format!(" [{rule}]")));
        list += &format!(
            "<li data-step=\"{step}\">{}<span class=\"rule\">{}</span></li>\n",
            markup(&row.configuration.text),
            markup(&rules)
        );
    }
    let legend = trace.legend_lines().chain(trace.inner.lines_by('t'));
    let page = Page {
        heading: &trace.heading,
        frames: &frames,
        picture: &(list + "</ol>"),
        note: trace.note(),
    };
    page.write(legend)
}

pub(super) fn graph(graph: &Graph) -> String {
    // The SVG already contains the note and the legend.
    let page = Page {
        heading: &graph.heading,
        frames: "",
        picture: &svg::graph(graph),
        note: None,
    };
    page.write(std::iter::empty())
}

fn label(label: &Label) -> String {
    match label.parts().map(markup) {
        [before, marked, after] if !marked.is_empty() => {
            format!("{before}<mark>{marked}</mark>{after}")
        }
        parts => parts.concat(),
    }
}

/// A table of the variables before and after, in which those that changed stand out.
fn states(before: Option<(usize, &Values)>, after: Option<(usize, &Values)>) -> String {
    let Some((_, variables)) = after.or(before) else {
        return String::new();
    };
    let names = String::from_iter(
        variables
            .iter()
            .map(|(var, _)| format!("<th>{}</th>", markup(var))),
    );
    let row = |(number, values): (usize, &Values), earlier: Option<(usize, &Values)>| {
        let cells = values.iter().enumerate().map(|(index, entry)| {
            let is_changed = earlier.is_some_and(|(_, earlier)| earlier.get(index) != Some(entry));
            format!(
                "<td{}>{}</td>",
                if is_changed { " class=\"changed\"" } else { "" },
                markup(&entry.1)
            )
        });
        format!("<tr><th>s{number}</th>{}</tr>", String::from_iter(cells))
    };
    let rows = before
        .map(|state| row(state, None))
        .into_iter()
        .chain(after.map(|state| row(state, before)));
    format!(
        "<table class=\"state\"><tr><th></th>{names}</tr>{}</table>",
        String::from_iter(rows)
    )
}

/// The tree as HTML. With `has_steps`, the page's controls step through its judgements.
fn proofs(nodes: &[TreeNode], has_steps: bool) -> String {
    let each = parts(nodes, COLUMNS).into_iter().map(|part| {
        let name = part.name.map_or(String::new(), |name| {
            format!("<h2 id=\"{name}\">{name}</h2>")
        });
        format!(
            "{name}<div class=\"part\">{}</div>\n",
            proof(&part.root, has_steps)
        )
    });
    each.collect()
}

fn proof(branch: &Branch, has_steps: bool) -> String {
    let text = label(&branch.label);
    let Some(index) = branch.index else {
        return format!("<a href=\"#{text}\">{text}</a>");
    };
    let premises = String::from_iter(
        branch
            .premises
            .iter()
            .map(|premise| proof(premise, has_steps)),
    );
    let rule = branch
        .rule
        .as_deref()
        .map_or(String::new(), |rule| markup(&format!("[{rule}]")));
    let step = if has_steps {
        format!(" data-step=\"{index}\"")
    } else {
        String::new()
    };
    let fold = if premises.is_empty() {
        "disabled"
    } else {
        "aria-expanded=\"true\" title=\"Fold or unfold\""
    };
    format!(
        "<div class=\"proof\"><div class=\"premises\">{premises}</div>\
         <div class=\"conclusion\"{step}>{text}</div><button class=\"rule\" {fold}>{rule}</button></div>"
    )
}
