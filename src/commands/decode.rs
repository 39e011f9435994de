use std::path::Path;

use clap::Args;
use mcvd::Decoder;
use mcvd_study::read_code;

use crate::bits::{BitReader, last_bytes, take_bytes, take_lines};
use crate::console;
use crate::failure::Result;

const EXAMPLES: &str = "\
Examples:
  mcvd decode ckm:3,4 01010011
  mcvd decode ckm:4,5 --decoder nearest < received.txt
  mcvd decode ckm:4,5 --bytes < words.txt > photo.jpg";

/// Received words to messages, one a line
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Decode {
    /// The code, such as ckm:4,5, file:words.csv, linear:G.m or checks:H.alist
    spec: String,
    /// The received bits; white space is skipped [default: standard input]
    bits: Option<String>,
    /// Write the file that `encode --bytes` was given
    #[arg(long)]
    bytes: bool,
    /// native, the code's own, or nearest, the word at the least Hamming distance
    #[arg(long, default_value_t)]
    decoder: Decoder,
}

impl Decode {
    pub fn run(self) -> Result {
        let code = read_code(&self.spec, Path::new(""))?;
        let message_bits = code.message_bits();
        let mut decoder = code.decoder(self.decoder)?;
        let mut reader = BitReader::default();
        let mut messages = Vec::new();
        console::read_input(self.bits.as_deref(), |piece, is_last| {
            decoder.push(&reader.read(piece)?, &mut messages)?;
            let ready = match (is_last, self.bytes) {
                (true, _) => return Ok(()),
                (false, true) => take_bytes(&mut messages, message_bits),
                (false, false) => take_lines(&mut messages, message_bits),
            };
            console::print(|out| out.write_all(&ready))
        })?;
        decoder.finish(&mut messages)?;
        let rest = if self.bytes {
            last_bytes(&messages, message_bits)?
        } else {
            take_lines(&mut messages, message_bits)
        };
        console::print(|out| out.write_all(&rest))
    }
}
