//! Replaces a file's content, preserving its owner, permissions and links.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

/// A file's new content, already written to a temporary draft in the same directory.
pub(super) struct Replacement {
    /// The file's path, with symbolic links resolved.
    target: PathBuf,
    draft: TempPath,
    /// Whether renaming the draft keeps the file's owner and hard links.
    can_rename: bool,
}

impl Replacement {
    /// Writes the draft. The file itself is unchanged until `commit`.
    pub(super) fn prepare(path: &Path, content: &[u8]) -> io::Result<Self> {
        let target = fs::canonicalize(path)?;
        let original = fs::metadata(&target)?;
        if original.permissions().readonly() || !original.is_file() {
            return Err(io::Error::other("it is read-only, or not a plain file"));
        }
        File::options().write(true).open(&target)?;
        let mut draft = NamedTempFile::new_in(target.parent().unwrap_or(&target))?;
        draft.write_all(content)?;
        let can_rename = take_identity(draft.as_file(), &original);
        draft.as_file().set_permissions(original.permissions())?;
        draft.as_file().sync_all()?;
        Ok(Self {
            target,
            draft: draft.into_temp_path(),
            can_rename,
        })
    }

    pub(super) fn commit(self) -> io::Result<()> {
        if self.can_rename {
            return Ok(self.draft.persist(self.target)?);
        }
        // Unlike a rename, overwriting can fail halfway. The draft is then the only complete copy,
        // so keep it.
        overwrite(&self.target, &self.draft).or_else(|error| {
            let kept = self.draft.keep()?;
            let message = format!("{error}; its new content is in {}", kept.display());
            Err(io::Error::other(message))
        })
    }
}

fn overwrite(target: &Path, draft: &Path) -> io::Result<()> {
    let mut file = File::options().write(true).open(target)?;
    let length = io::copy(&mut File::open(draft)?, &mut file)?;
    file.set_len(length)?;
    file.sync_all()
}

/// Gives the draft the original's owner. Returns whether renaming it over the original is safe,
/// which also requires that the original has no other hard link.
#[cfg(unix)]
fn take_identity(draft: &File, original: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    original.nlink() == 1 && fchown(draft, Some(original.uid()), Some(original.gid())).is_ok()
}

#[cfg(not(unix))]
fn take_identity(_: &File, _: &Metadata) -> bool {
    false
}
