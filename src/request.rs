//! `mcvd --request FILE`: a command line in a file, for `mcvd.m`.
//!
//! MATLAB starts programs through a shell, and cmd.exe can neither quote every text, nor take a
//! long line, nor start in a network folder. The file is UTF-8. It holds the working folder and
//! then the arguments, each ended by a zero byte.

use std::ffi::OsString;
use std::path::Path;
use std::{env, fs};

use crate::failure::{Failure, Result};

/// The arguments that these stand for. A request also moves the process to its folder.
pub fn unpacked(arguments: Vec<OsString>) -> Result<Vec<OsString>> {
    let (program, file) = match &arguments[..] {
        [program, flag, file] if flag == "--request" => (program.clone(), Path::new(file)),
        _ => return Ok(arguments),
    };
    let refused = |why: String| Failure::Input(format!("the request {} {why}", file.display()));
    let text = fs::read_to_string(file).map_err(|why| refused(format!("cannot be read: {why}")))?;
    let Some((folder, rest)) = text.split_once('\0').filter(|_| text.ends_with('\0')) else {
        return Err(refused("is cut short; end each of its texts with a zero byte".to_owned()));
    };
    env::set_current_dir(folder)
        .map_err(|why| refused(format!("cannot run in the folder {folder}: {why}")))?;
    Ok([program].into_iter().chain(rest.split_terminator('\0').map(OsString::from)).collect())
}
