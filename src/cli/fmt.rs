use std::fmt::Display;
use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::json;

use super::Supported;
use super::encoding::Decoder;
use super::options::{Format, ReadLimits, ReadRules};
use super::program::{Language, ONLY_WHILE, only_while};
use super::replacement::Replacement;
use super::report::{Exit, Result, print_lines, refuse};
use super::text::Text;
use crate::languages::{cil::Cil, sal1::Sal1, sal2::Sal2, sil1::Sil1};
use crate::{ReadOptions, format, logic};

#[derive(Args)]
pub(super) struct Fmt {
    /// The programs' files, or `-` for standard input
    #[arg(required_unless_present = "text")]
    files: Vec<PathBuf>,
    /// The program itself, in place of a file
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true, conflicts_with_all = ["files", "write"])]
    text: Option<String>,
    /// Changes nothing, but names each file that is not in the clean form, and then exits with 1
    #[arg(long, conflicts_with = "write")]
    check: bool,
    /// Replaces each file by its clean form; on any error, no file is touched
    #[arg(long)]
    write: bool,
    /// The columns to keep within, where that can be done
    #[arg(long, value_name = "N", default_value_t = 80)]
    width: usize,
    /// The programs' language [default: from each file's extension, else while]
    #[arg(long, value_enum)]
    lang: Option<Language>,
    #[command(flatten)]
    rules: ReadRules,
    #[command(flatten)]
    decoder: Decoder,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    limits: ReadLimits,
}

struct Formatted<'a> {
    path: Option<&'a Path>,
    text: Text,
    clean: String,
}

impl Formatted<'_> {
    /// The formatted text, with the same line ending as the file's first line.
    fn rewritten(&self) -> String {
        let content = &self.text.content;
        let end = match content.find(['\r', '\n']).map(|at| &content[at..]) {
            Some(rest) if rest.starts_with("\r\n") => "\r\n",
            Some(rest) => &rest[..1],
            None => "\n",
        };
        self.clean.replace('\n', end)
    }
}

impl Fmt {
    pub(super) fn execute<L: Supported>(self) -> Result<Exit> {
        if self.write && self.files.iter().any(|path| path == Path::new("-")) {
            return Err(refuse("`--write` needs files, not standard input"));
        }
        let options = self.rules.layout(&self.limits.get());
        let inline = self
            .text
            .iter()
            .map(|text| self.clean::<L>(None, Text::inline(text), &options));
        let files = self
            .files
            .iter()
            .map(|path| self.clean::<L>(Some(path), Text::load(path, self.decoder)?, &options));
        let all = inline.chain(files).collect::<Result<Vec<_>>>()?;
        let changed = Vec::from_iter(
            all.iter()
                .filter(|file| file.text.content != file.rewritten()),
        );
        if self.write {
            replace(&changed)?;
        }
        let names = Vec::from_iter(changed.iter().map(|file| &file.text.name));
        let clean = String::from_iter(all.iter().map(|file| file.clean.as_str()));
        match self.format {
            Format::Json => print_lines([json!({ "text": clean, "changed": names })])?,
            Format::Text if self.check => print_lines(&names)?,
            Format::Text if !self.write => print_lines(clean.strip_suffix('\n'))?,
            Format::Text => {}
        }
        Ok(if self.check && !names.is_empty() {
            Exit::Failed
        } else {
            Exit::Finished
        })
    }

    fn clean<'a, L: Supported>(
        &self,
        path: Option<&'a Path>,
        text: Text,
        options: &ReadOptions,
    ) -> Result<Formatted<'a>> {
        let format = match Language::of(self.lang, path) {
            Language::While => logic::format_for::<L>,
            _ if ONLY_WHILE => return Err(only_while()),
            Language::Cil => format::<Cil>,
            Language::Sil => format::<Sil1>,
            Language::Sal1 => format::<Sal1>,
            Language::Sal2 => format::<Sal2>,
            Language::Am | Language::Small => {
                return Err(refuse(format!(
                    "{}: `fmt` does not take machine code",
                    text.name
                )));
            }
        };
        let clean = text.read_and_warn(options.clone(), self.rules.warnings, |text, options| {
            format(text, self.width, options)
        })?;
        Ok(Formatted { path, text, clean })
    }
}

/// Rewrites the files. All drafts are written first, so that a failure to write one changes no
/// file.
fn replace(files: &[&Formatted<'_>]) -> Result<()> {
    let failed = |file: &Formatted<'_>, why: &dyn Display| {
        refuse(format!("cannot write {}: {why}", file.text.name))
    };
    let mut replacements = Vec::new();
    for file in files {
        let Some(path) = file.path else { continue };
        let bytes = file.text.saved.encode(&file.rewritten());
        let bytes = bytes.map_err(|why| failed(file, &why))?;
        let replacement = Replacement::prepare(path, &bytes).map_err(|why| failed(file, &why))?;
        replacements.push((file, replacement));
    }
    replacements
        .into_iter()
        .try_for_each(|(file, replacement)| replacement.commit().map_err(|why| failed(file, &why)))
}
