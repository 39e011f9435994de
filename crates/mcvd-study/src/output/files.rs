//! Files that appear whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

use super::refusals::{is_held_open, patiently, sync};
use super::windows_names::check_windows_name;
use crate::error::{Error, Result};

const DRAFT_PREFIX: &str = ".mcvd-draft-";
const OTHER_FORMATS: [&str; 8] = ["gz", "mat", "npy", "npz", "ods", "xls", "xlsx", "zip"];

/// Fails now if writing `path` would fail later. Leaves nothing behind.
pub(crate) fn check_writable(path: &Path) -> Result<()> {
    draft_of(path).map(drop).map_err(failed_to_write(path))
}

/// The same, and refuses a name that other programs would take for another format.
pub(crate) fn check_writable_as_csv(path: &Path) -> Result<()> {
    let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    if OTHER_FORMATS.contains(&ending.as_str()) {
        let name = path.display();
        return Err(Error::Input(format!("{name} is written as CSV; end its name in .csv")));
    }
    check_writable(path)
}

pub(crate) fn prepare_folder(path: &Path) -> Result<()> {
    if cfg!(windows) {
        check_windows_name(path).map_err(failed_to_write(path))?;
    }
    fs::create_dir_all(path).map_err(failed_to_write(path))
}

/// Replaces no file until every one is safely on disk.
pub fn write_files(files: &[(PathBuf, Vec<u8>)]) -> Result<()> {
    write_each(files.iter().map(|(path, bytes)| Ok((path.clone(), bytes))))
}

/// The same for files that are made one by one, so that only one is in memory, or open, at a time.
pub(crate) fn write_each(
    files: impl Iterator<Item = Result<(PathBuf, impl AsRef<[u8]>)>>,
) -> Result<()> {
    let mut drafts = Vec::new();
    for file in files {
        let (path, bytes) = file?;
        let (mut draft, target) = draft_of(&path).map_err(failed_to_write(&path))?;
        let file = draft.as_file_mut();
        let written = file.write_all(bytes.as_ref()).and_then(|()| sync(file, &path));
        written.map_err(failed_to_write(&path))?;
        drafts.push((draft.into_temp_path(), target, path));
    }
    drafts.into_iter().try_for_each(|(draft, target, path)| put_in_place(draft, &target, &path))
}

/// The same for a file too large for the memory. `write` says whether it wrote it to the end.
pub(crate) fn write_in_steps(
    path: &Path,
    write: impl FnOnce(&mut File) -> io::Result<bool>,
) -> Result<()> {
    let (mut draft, target) = draft_of(path).map_err(failed_to_write(path))?;
    if !write(draft.as_file_mut()).map_err(failed_to_write(path))? {
        return Ok(());
    }
    sync(draft.as_file_mut(), path).map_err(failed_to_write(path))?;
    put_in_place(draft.into_temp_path(), &target, path)
}

fn put_in_place(mut draft: TempPath, target: &Path, path: &Path) -> Result<()> {
    patiently(|| fs::rename(&draft, target)).map_err(failed_to_write(path))?;
    draft.disable_cleanup(true);
    Ok(())
}

/// Clears away what a killed run was writing. A draft that stays does no harm.
pub(crate) fn remove_drafts(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().to_string_lossy().starts_with(DRAFT_PREFIX) {
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// A temporary file beside the target, and the target with links followed.
fn draft_of(path: &Path) -> io::Result<(NamedTempFile, PathBuf)> {
    if cfg!(windows) {
        check_windows_name(path)?;
    }
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    match fs::metadata(&target) {
        Ok(existing) if !existing.is_file() => {
            return Err(io::Error::other("it exists and is not a regular file"));
        }
        Ok(_) => patiently(|| check_replaceable(&target))?,
        Err(why) if why.kind() == io::ErrorKind::NotFound => {}
        Err(why) => return Err(why),
    }
    let folder = target.parent().unwrap_or(Path::new("."));
    // Unlike the default, this gives the permissions of any other new file.
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let draft = tempfile::Builder::new().prefix(DRAFT_PREFIX).make_in(folder, create)?;
    Ok((draft, target))
}

/// A rename would replace even a file that its owner has protected, so this asks to write to it.
fn check_replaceable(path: &Path) -> io::Result<()> {
    let mut options = OpenOptions::new();
    options.append(true);
    // There, a program that has the file open may allow a write and still forbid the rename.
    #[cfg(windows)]
    {
        const FILE_APPEND_DATA: u32 = 0x4;
        const DELETE: u32 = 0x1_0000;
        std::os::windows::fs::OpenOptionsExt::access_mode(&mut options, FILE_APPEND_DATA | DELETE);
    }
    options.open(path).map(drop)
}

pub(crate) fn failed_to_write(path: &Path) -> impl Fn(io::Error) -> Error {
    move |mut source| {
        if is_held_open(&source) {
            let advice = "if another program, such as Excel, has it open, close it there";
            let kind = match source.kind() {
                kind @ io::ErrorKind::PermissionDenied => kind,
                _ => io::ErrorKind::ResourceBusy,
            };
            source = io::Error::new(kind, format!("{source}; {advice}"));
        }
        Error::Write { path: path.to_owned(), source }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_failure_leaves_every_file_as_it_was() {
        let folder = tempfile::tempdir().unwrap();
        let kept = folder.path().join("kept");
        fs::write(&kept, "old").unwrap();
        let impossible = folder.path().join("missing/file");
        let files = [(kept.clone(), b"new".to_vec()), (impossible, Vec::new())];
        assert!(write_files(&files).is_err());
        assert_eq!(fs::read_to_string(&kept).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
