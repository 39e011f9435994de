//! A file that is read in pieces, so that its size does not matter.

use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::reader::fault::{Fault, Reading};

/// The most bytes of the arrays that are read from one file, once unpacked.
pub(super) const MOST_ARRAY_BYTES: usize = 1 << 29;

trait Seekable: Read + Seek + Send {}
impl<T: Read + Seek + Send> Seekable for T {}

struct Shared {
    file: Box<dyn Seekable>,
    loaded: usize,
}

/// Each clone has a position of its own.
#[derive(Clone)]
pub(in crate::reader) struct Source {
    shared: Arc<Mutex<Shared>>,
    pub size: u64,
    position: u64,
}

impl Source {
    pub fn new(file: impl Read + Seek + Send + 'static, size: u64) -> Self {
        let shared = Shared { file: Box::new(file), loaded: 0 };
        Self { shared: Arc::new(Mutex::new(shared)), size, position: 0 }
    }

    pub fn at(&self, position: u64) -> Self {
        Self { position, ..self.clone() }
    }

    /// Counts memory that an array is about to take.
    pub(super) fn allow(&self, bytes: usize) -> Reading<()> {
        let mut shared = self.shared();
        shared.loaded = shared.loaded.saturating_add(bytes);
        if shared.loaded > MOST_ARRAY_BYTES {
            return Err(Fault::new(format!(
                "once unpacked, it is past the limit of {} MiB for arrays; save a shorter part",
                MOST_ARRAY_BYTES >> 20
            )));
        }
        Ok(())
    }

    /// The next `size` bytes of `reader`, which unpacks a part of this file.
    pub(super) fn load(&self, reader: impl Read, size: usize) -> Reading<Vec<u8>> {
        self.allow(size)?;
        take(reader, size)
    }

    fn shared(&self) -> MutexGuard<'_, Shared> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The next `size` bytes. Memory is touched only as they come, since a stated size may be false.
pub(super) fn take(reader: impl Read, size: usize) -> Reading<Vec<u8>> {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(size).map_err(|_| Fault::new("there is no memory left for it"))?;
    reader.take(size as u64).read_to_end(&mut bytes).map_err(Fault::damaged)?;
    if bytes.len() < size { Err(cut_short()) } else { Ok(bytes) }
}

pub(super) fn cut_short() -> Fault {
    Fault::damaged("a variable ends early")
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.position >= self.size {
            return Ok(0);
        }
        let count = {
            let file = &mut self.shared().file;
            file.seek(SeekFrom::Start(self.position))?;
            file.read(buffer)?
        };
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Source {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(step) => self.size.checked_add_signed(step),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
