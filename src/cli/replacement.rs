//! Giving a file new content, and changing nothing else about it.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

/// New content that is already on the disk, in a draft beside its file.
pub(super) struct Replacement {
    /// The file, past any symbolic link.
    target: PathBuf,
    draft: TempPath,
    /// Whether renaming the draft keeps the file's owner and hard links.
    can_rename: bool,
}

impl Replacement {
    /// Leaves the file as it is.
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
        // Unlike a rename this can stop halfway, and then the draft is the only whole copy.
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

/// Gives the draft the original's owner, and says whether it can now stand in for the original.
#[cfg(unix)]
fn take_identity(draft: &File, original: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    original.nlink() == 1 && fchown(draft, Some(original.uid()), Some(original.gid())).is_ok()
}

#[cfg(not(unix))]
fn take_identity(_: &File, _: &Metadata) -> bool {
    false
}
