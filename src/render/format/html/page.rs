//! The frame around every picture: the title, the program, the controls and the legend.

use crate::render::format::escape::markup;
use crate::render::model::heading::Heading;

const CONTROLS: &str = "<nav aria-label=\"Steps\"><button id=\"first\">First</button>\
    <button id=\"back\">← Back</button><button id=\"forward\" class=\"primary\">Forward →</button>\
    <button id=\"last\">Last</button><output id=\"place\"></output></nav>";

pub(super) struct Page<'a> {
    pub(super) heading: &'a Heading,
    /// The markup of every step's frame. It is empty for a picture that has no steps.
    pub(super) frames: &'a str,
    /// The markup of the picture.
    pub(super) picture: &'a str,
    pub(super) note: Option<String>,
}

impl Page<'_> {
    pub(super) fn write(self, legend: impl Iterator<Item = String>) -> String {
        let Self {
            heading,
            frames,
            picture,
            note,
        } = self;
        let title = match &heading.file {
            Some(file) => format!("{} of {}", heading.title, markup(file)),
            None => heading.title.to_owned(),
        };
        let program = heading.program.as_deref().map_or(String::new(), listing);
        let [stepper, stepper_end] = match frames {
            "" => ["", ""],
            _ => ["<div id=\"stepper\">", "</div>"],
        };
        let controls = if frames.is_empty() { "" } else { CONTROLS };
        let note = note.map_or(String::new(), |note| {
            format!("<p class=\"note\">{}</p>", markup(&note))
        });
        let legend = String::from_iter(legend.map(|line| format!("<li>{}</li>\n", markup(&line))));
        format!(
            "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width\">\n\
             <title>{title}</title>\n<style>\n{}{}</style>\n\
             <header><h1>{title}</h1><span>catawhile</span></header>\n{program}\
             {stepper}{controls}{frames}{stepper_end}\n\
             <main>\n{picture}{note}\n<ul>\n{legend}</ul>\n</main>\n<script>\n{}</script>\n</html>\n",
            include_str!("theme.css"),
            include_str!("page.css"),
            include_str!("page.js"),
        )
    }
}

/// The program as HTML. Line breaks and tabs are kept, unlike other control characters.
fn listing(program: &str) -> String {
    let program = program.replace("\r\n", "\n");
    let lines = program.trim_end().split(['\n', '\r']);
    let lines = lines.map(|line| Vec::from_iter(line.split('\t').map(markup)).join("\t"));
    format!(
        "<aside><h2>Program</h2><pre id=\"program\">{}</pre></aside>\n",
        Vec::from_iter(lines).join("\n")
    )
}
