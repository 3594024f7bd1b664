//! LaTeX, for pdflatex. The page is as wide as its picture.

use crate::render::layout::layers::Layers;
use crate::render::layout::parts::{Branch, parts};
use crate::render::layout::proof::Proof;
use crate::render::model::graph::{Graph, Kind};
use crate::render::model::trace::Trace;
use crate::render::model::tree::Tree;
use crate::text::literal;

const COLUMNS: usize = 110;
/// The width of a letter of the typewriter font at 10 pt.
const COLUMN_PT: f64 = 5.25;
/// This is a little below the largest length that TeX allows.
const LONGEST_PT: f64 = 15_000.0;

pub(super) fn tree(tree: &Tree) -> String {
    let (mut body, mut columns) = (String::new(), COLUMNS);
    for (text, is_assertion) in &tree.outline {
        let (indent, line) = (
            text.len() - text.trim_start().len(),
            code(text.trim_start()),
        );
        let colour = if *is_assertion { "blue" } else { "black" };
        let indent = indent as f64 * COLUMN_PT;
        body +=
            &format!("\\noindent\\hspace*{{{indent}pt}}\\textcolor{{{colour}}}{{{line}}}\\par\n");
    }
    if !tree.outline.is_empty() {
        body += "\\bigskip\n";
    }
    for part in parts(&tree.nodes, COLUMNS) {
        columns = columns.max(Proof::of(&part.root).columns);
        body += "\\[\n";
        body.extend(part.name.iter().map(|name| format!("{} =\n", code(name))));
        body += "\\begin{prooftree}\n";
        proof(&part.root, &mut body);
        body += "\\end{prooftree}\n\\]\n";
    }
    document(
        if tree.outline.is_empty() {
            "ebproof"
        } else {
            "ebproof, color"
        },
        columns,
        0.0,
        &body,
        tree.note(),
        tree.legend.lines(),
    )
}

fn proof(branch: &Branch, body: &mut String) {
    branch
        .premises
        .iter()
        .for_each(|premise| proof(premise, body));
    let rule = branch.rule.as_deref().map_or(String::new(), |rule| {
        format!("[{{\\small {}}}]", code(&format!("[{rule}]")))
    });
    *body += &match branch.premises.len() {
        0 if rule.is_empty() => format!("  \\hypo{{{}}}\n", code(&branch.label.text)),
        premises => format!(
            "  \\infer{{{premises}}}{rule}{{{}}}\n",
            code(&branch.label.text)
        ),
    };
}

pub(super) fn trace(trace: &Trace) -> String {
    let mut body = String::from(
        "\\newcommand\\step[3]{\\hangindent=2em\\makebox[2em][l]{#1}#2\\quad{\\small #3}\\par}\n",
    );
    for row in &trace.rows {
        let arrow = if row.rules.is_empty() {
            ""
        } else {
            trace.arrow
        };
        let [before, marked, after] = row.configuration.parts();
        let mut notes = String::from_iter(row.rules.iter().map(|rule| format!("[{rule}] ")));
        notes.extend(
            (!row.output.is_empty()).then(|| format!("writes {}", literal::write(&row.output))),
        );
        body += &format!(
            "\\step{{{}}}{{{}\\textcolor{{blue}}{{{}}}{}}}{{{}}}\n",
            code(arrow),
            code(before),
            code(marked),
            code(after),
            code(&notes)
        );
    }
    document(
        "color",
        COLUMNS + 20,
        0.0,
        &body,
        trace.note(),
        trace.legend_lines(),
    )
}

pub(super) fn graph(graph: &Graph) -> String {
    const LAYER_PT: f64 = 48.0;
    let Layers {
        places,
        columns,
        layers,
    } = Layers::of(graph);
    // A graph that is larger than TeX allows is scaled down.
    let across = (1.15 * COLUMN_PT).min(0.8 * LONGEST_PT / columns as f64);
    let down = LAYER_PT.min(0.8 * LONGEST_PT / layers as f64);
    let mut body = format!("\\begin{{tikzpicture}}[x={across:.3}pt, y=-{down:.3}pt, >=stealth]\n");
    for (index, (node, (column, layer))) in graph.nodes.iter().zip(&places).enumerate() {
        let look = match node.kind {
            Kind::Plain => "",
            Kind::Final => ", double",
            Kind::Stuck => ", red",
            Kind::Cut => ", dashed",
        };
        body += &format!(
            "  \\node[draw, rounded corners{look}] (n{index}) at ({column}, {layer}) {{{}}};\n",
            code(&node.label)
        );
    }
    for edge in &graph.edges {
        let (from, to) = (edge.from, edge.to);
        let (start, way, end) = match places[to].1 > places[from].1 {
            true => ("south", "--".to_owned(), "north"),
            false => (
                "east",
                format!("-- ({columns}, {}) |-", places[from].1),
                "east",
            ),
        };
        body += &format!(
            "  \\draw[->] (n{from}.{start}) {way} node[right, font=\\small] {{{}}} (n{to}.{end});\n",
            code(&edge.rule)
        );
    }
    body += "\\end{tikzpicture}\n";
    document(
        "tikz",
        columns + 10,
        layers as f64 * down,
        &body,
        graph.note.clone(),
        graph.legend.iter().cloned(),
    )
}

fn document(
    package: &str,
    columns: usize,
    tallest_pt: f64,
    body: &str,
    note: Option<String>,
    legend: impl Iterator<Item = String>,
) -> String {
    let width = (1.2 * COLUMN_PT * columns as f64 + 60.0).min(LONGEST_PT);
    let height = (tallest_pt + 200.0).max(842.0);
    let footer = String::from_iter(
        note.into_iter()
            .chain(legend)
            .map(|line| code(&line) + "\\par\n"),
    );
    format!(
        "\\documentclass{{article}}\n\\usepackage[T1]{{fontenc}}\n\\usepackage{{lmodern, amsmath, {package}}}\n\
         \\usepackage[paperwidth={width:.0}pt, paperheight={height:.0}pt, margin=30pt]{{geometry}}\n\
         \\pagestyle{{empty}}\n\\begin{{document}}\n\\raggedright\n{body}\n\\bigskip\n{footer}\\end{{document}}\n"
    )
}

/// The text between the document's `\begin` and `\end`, wrapped in a TeX group.
pub(super) fn body(document: &str) -> String {
    let (_, rest) = document
        .split_once("\\begin{document}\n")
        .unwrap_or_default();
    format!("{{{}\\par}}\n", rest.trim_end_matches("\\end{document}\n"))
}

/// Text in the typewriter font. A letter that pdflatex lacks is shown as its code point.
fn code(text: &str) -> String {
    const LONGEST_LINE: usize = 500;
    let mut escaped = String::from("\\texttt{");
    for (count, letter) in (1..).zip(text.chars()) {
        match letter {
            '…' => escaped += "\\ldots{}",
            '\'' => escaped += "\\textquotesingle{}",
            '`' => escaped += "\\textasciigrave{}",
            '\\' | '{' | '}' | '$' | '&' | '#' | '%' | '_' | '^' | '~' | '"' => {
                escaped += &format!("\\symbol{{{}}}", u32::from(letter))
            }
            // Two of these in a row would form a ligature, which the empty group prevents.
            '-' | '<' | '>' | ',' => escaped.extend([letter, '{', '}']),
            ' ' => escaped += "\\ ",
            '!'..='~' | 'À'..='ÿ' => escaped.push(letter),
            _ => match math(letter) {
                Some(formula) => escaped += &format!("${formula}$"),
                None => escaped += &format!("U+{:04X}", u32::from(letter)),
            },
        }
        if count % LONGEST_LINE == 0 {
            escaped += "%\n";
        }
    }
    escaped + "}"
}

/// Each entry pairs a string of characters with their math-mode commands, in the same order.
const COMMANDS: [(&str, &str); 8] = [
    (
        "⟨⟩→⇒▷↦",
        r"\langle \rangle \rightarrow \Rightarrow \triangleright \mapsto",
    ),
    (
        "αβγδεζηθι",
        r"\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota",
    ),
    ("κλμνξοπρ", r"\kappa \lambda \mu \nu \xi o \pi \rho"),
    (
        "ςστυφχψω",
        r"\varsigma \sigma \tau \upsilon \varphi \chi \psi \omega",
    ),
    (
        "ΑΒΓΔΕΖΗΘ",
        r"\mathrm{A} \mathrm{B} \Gamma \Delta \mathrm{E} \mathrm{Z} \mathrm{H} \Theta",
    ),
    (
        "ΙΚΛΜΝΞΟΠ",
        r"\mathrm{I} \mathrm{K} \Lambda \mathrm{M} \mathrm{N} \Xi \mathrm{O} \Pi",
    ),
    (
        "ΡΣΤΥΦΧΨΩ",
        r"\mathrm{P} \Sigma \mathrm{T} \Upsilon \Phi \mathrm{X} \Psi \Omega",
    ),
    ("ϵϑϖϱϕµ", r"\epsilon \vartheta \varpi \varrho \phi \mu"),
];

/// Subscripts and accented letters. Each entry has the characters, their base characters in the
/// same order, and the command that lowers or accents the base.
const MARKED: [(&str, &str, &str); 3] = [
    (
        "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓᵦᵧᵨᵩᵪ",
        "0123456789+-=()aehijklmnoprstuvxβγρφχ",
        "{}_",
    ),
    ("άέήίόύώΆΈΉΊΌΎΏ", "αεηιουωΑΕΗΙΟΥΩ", r"\acute"),
    ("ϊϋΪΫ", "ιυΙΥ", r"\ddot"),
];

/// The letter as a formula, if math mode has it.
fn math(letter: char) -> Option<String> {
    let position = |letters: &str| letters.chars().position(|each| each == letter);
    let command = |(letters, commands): (_, &str)| {
        Some(commands.split(' ').nth(position(letters)?)?.to_owned())
    };
    let marked = |(letters, plain, mark): (_, &str, _)| {
        let plain = plain.chars().nth(position(letters)?)?;
        Some(format!("{mark}{{{}}}", math(plain).unwrap_or(plain.into())))
    };
    (COMMANDS.into_iter().find_map(command)).or_else(|| MARKED.into_iter().find_map(marked))
}
