use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use catawhile::languages::{cil::Cil, sal1::Sal1, sal2::Sal2, sil1::Sil1};
use catawhile::{ReadOptions, format, logic};
use clap::Args;
use serde_json::json;

use crate::options::{BodyRule, Format, ReadLimits};
use crate::program::Language;
use crate::report::{Exit, Result, print_lines, refuse};
use crate::text::Text;

#[derive(Args)]
pub(crate) struct Fmt {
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
    bodies: BodyRule,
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

impl Fmt {
    pub(crate) fn execute(self) -> Result<Exit> {
        if self.write && self.files.iter().any(|path| path == Path::new("-")) {
            return Err(refuse("`--write` needs files, not standard input"));
        }
        let options = self.bodies.options(&self.limits.get());
        let inline = self
            .text
            .iter()
            .map(|text| self.clean(None, Text::inline(text), &options));
        let files = self
            .files
            .iter()
            .map(|path| self.clean(Some(path), Text::load(path)?, &options));
        let all = inline.chain(files).collect::<Result<Vec<_>>>()?;
        let changed = Vec::from_iter(all.iter().filter(|file| file.text.content != file.clean));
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

    fn clean<'a>(
        &self,
        path: Option<&'a Path>,
        text: Text,
        options: &ReadOptions,
    ) -> Result<Formatted<'a>> {
        let format = match Language::of(self.lang, path) {
            Language::While => logic::format,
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
        let clean = text.read(|text| format(text, self.width, options.clone()))?;
        Ok(Formatted { path, text, clean })
    }
}

/// Writes each beside its file first, so that nothing is replaced unless all could be written, and
/// no file is ever half of either.
fn replace(files: &[&Formatted<'_>]) -> Result<()> {
    let failed = |file: &Formatted<'_>, error: io::Error| {
        refuse(format!("cannot write {}: {error}", file.text.name))
    };
    let mut drafts = Vec::new();
    for file in files {
        drafts.extend(
            file.path
                .map(|path| draft(path, &file.clean))
                .transpose()
                .map_err(|error| failed(file, error))?,
        );
    }
    (files.iter().zip(drafts)).try_for_each(|(file, (draft, target))| {
        draft
            .persist(target)
            .map_err(|error| failed(file, error.error))
    })
}

/// A new file with this content, and the file that it is to replace, past any link.
fn draft(path: &Path, content: &str) -> io::Result<(tempfile::TempPath, PathBuf)> {
    let target = fs::canonicalize(path)?;
    let original = fs::metadata(&target)?;
    if original.permissions().readonly() || !original.is_file() {
        return Err(io::Error::other("it is read-only, or not a plain file"));
    }
    let mut draft = tempfile::NamedTempFile::new_in(target.parent().unwrap_or(&target))?;
    draft.write_all(content.as_bytes())?;
    draft.as_file().set_permissions(original.permissions())?;
    draft.as_file().sync_all()?;
    Ok((draft.into_temp_path(), target))
}
