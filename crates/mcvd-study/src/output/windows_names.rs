//! Names that Windows does not give to a plain file.
//!
//! Not all of them fail there. `ckm:4,5.pdf` is a hidden stream of a file `ckm`, and `con.csv` is
//! the console.

use std::io;
use std::path::{Component, Path};

const FORBIDDEN: &str = "<>:\"|?*";

pub(super) fn check_windows_name(path: &Path) -> io::Result<()> {
    for component in path.components() {
        let Component::Normal(name) = component else { continue };
        let name = name.to_string_lossy();
        let why = match name.chars().find(|&sign| FORBIDDEN.contains(sign) || sign < ' ') {
            Some(sign) => format!("Windows allows no {sign:?} in a name"),
            None if is_device(&name) => format!("on Windows, {name} names a device"),
            None => continue,
        };
        return Err(io::Error::new(io::ErrorKind::InvalidFilename, why + "; choose another name"));
    }
    Ok(())
}

fn is_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).trim_end().to_ascii_uppercase();
    let is_port = matches!(
        stem.as_bytes(),
        [b'C', b'O', b'M', b'1'..=b'9'] | [b'L', b'P', b'T', b'1'..=b'9']
    );
    is_port || ["CON", "PRN", "AUX", "NUL"].contains(&stem.as_str())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn streams_and_devices_are_refused_and_their_neighbours_are_not() {
        let is_allowed = |name: &str| check_windows_name(Path::new(name)).is_ok();
        for name in ["ckm:4,5.pdf", "why?/a.csv", "out/Con.csv", "nul", "COM3.tar.gz", "a\nb"] {
            assert!(!is_allowed(name), "{name}");
        }
        for name in ["ckm-4,5.pdf", "../a b/µ.csv", "conv.csv", "com10.csv", "a.con"] {
            assert!(is_allowed(name), "{name}");
        }
    }
}
