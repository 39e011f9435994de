//! What a file system may refuse though nothing is wrong with the file: Windows while another
//! program has it open, and a network folder when it is asked for a lock or a full sync.

use std::fs::{File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::Path;
use std::time::Duration;

use crate::remarks::Remark;

/// ERROR_ACCESS_DENIED, which a rename over an open file gives, ERROR_SHARING_VIOLATION,
/// ERROR_LOCK_VIOLATION and ERROR_USER_MAPPED_FILE.
const HELD_OPEN_ON_WINDOWS: [i32; 4] = [5, 32, 33, 1224];
/// Refusals of a sync that have no `ErrorKind`.
const NO_SYNC: &[i32] = if cfg!(windows) {
    // ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED.
    &[1, 50]
} else if cfg!(target_vendor = "apple") {
    // ENOTTY and ENOTSUP, for F_FULLFSYNC.
    &[25, 45]
} else {
    // ENOTTY, and the kernel's own ENOTSUPP.
    &[25, 524]
};
/// A virus scanner or an indexer lets go of a file within these, which add up to 2.5 s.
const PAUSES_IN_MILLISECONDS: [u64; 8] = [10, 20, 40, 80, 160, 320, 640, 1280];

/// Whether another program may have the file open. Elsewhere, a Windows share says that it is busy.
pub(crate) fn is_held_open(error: &io::Error) -> bool {
    let is_listed = error.raw_os_error().is_some_and(|code| HELD_OPEN_ON_WINDOWS.contains(&code));
    cfg!(windows) && is_listed
        || matches!(error.kind(), ErrorKind::ResourceBusy | ErrorKind::ExecutableFileBusy)
}

/// Tries again for a while, as long as the file is held open.
pub(crate) fn patiently<T>(mut attempt: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    for pause in PAUSES_IN_MILLISECONDS {
        match attempt() {
            Err(why) if is_held_open(&why) => std::thread::sleep(Duration::from_millis(pause)),
            outcome => return outcome,
        }
    }
    attempt()
}

/// Waits until the file at `path` is on the disk, or warns that its folder cannot promise that.
pub(crate) fn sync(file: &File, path: &Path) -> io::Result<()> {
    excuse_sync(file.sync_all(), path)
}

/// A full disk or a lost write may show only here, and stays an error.
fn excuse_sync(outcome: io::Result<()>, path: &Path) -> io::Result<()> {
    use ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    let Err(why) = outcome else { return Ok(()) };
    if !matches!(why.kind(), Unsupported | InvalidInput | PermissionDenied)
        && !why.raw_os_error().is_some_and(|code| NO_SYNC.contains(&code))
    {
        return Err(why);
    }
    Remark::Warning(format!(
        "the folder {} refuses a full sync ({why}); files are written without it, so a power cut \
         could lose the newest",
        folder_of(path).display()
    ))
    .tell();
    Ok(())
}

/// Locks the file at `path`, or warns that its folder has no locks. False if another holds it.
pub(crate) fn claim(file: &File, path: &Path) -> bool {
    excuse_lock(file.try_lock(), path)
}

fn excuse_lock(outcome: Result<(), TryLockError>, path: &Path) -> bool {
    if let Err(TryLockError::Error(why)) = &outcome {
        Remark::Warning(format!(
            "the folder {} refuses locks ({why}); the run goes on without one, so start no other \
             run in that folder until it ends",
            folder_of(path).display()
        ))
        .tell();
    }
    !matches!(outcome, Err(TryLockError::WouldBlock))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::remarks::{remarks_so_far, with_remarks};

    /// The outcome, and whether a warning came with it.
    fn warned<T>(work: impl FnOnce(&Path) -> T) -> (T, bool) {
        with_remarks(|_| (), || (work(Path::new("out/file")), !remarks_so_far().is_empty()))
    }

    #[test]
    fn a_refused_sync_is_a_warning_and_a_failed_one_an_error() {
        let synced = |why: io::Error| warned(|path| excuse_sync(Err(why), path).is_ok());
        assert_eq!(synced(ErrorKind::InvalidInput.into()), (true, true));
        assert_eq!(synced(io::Error::from_raw_os_error(NO_SYNC[1])), (true, true));
        assert_eq!(synced(ErrorKind::StorageFull.into()), (false, false));
        assert_eq!(synced(io::Error::other("a lost write")), (false, false));
    }

    #[test]
    fn a_refused_lock_is_a_warning_and_a_held_one_stops_the_run() {
        let claimed = |outcome| warned(|path| excuse_lock(outcome, path));
        assert_eq!(claimed(Err(TryLockError::Error(ErrorKind::Unsupported.into()))), (true, true));
        assert_eq!(claimed(Err(TryLockError::WouldBlock)), (false, false));
        assert_eq!(claimed(Ok(())), (true, false));
    }

    #[test]
    fn only_a_file_that_is_held_open_is_tried_again() {
        let ends_well = |kind: ErrorKind| {
            let mut failures = [kind; 2].into_iter();
            patiently(|| failures.next().map_or(Ok(()), |kind| Err(kind.into()))).is_ok()
        };
        assert!(ends_well(ErrorKind::ResourceBusy) && !ends_well(ErrorKind::NotFound));
    }
}
