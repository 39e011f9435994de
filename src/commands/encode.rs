use std::path::Path;

use clap::Args;
use mcvd_study::read_code;

use crate::bits::{BitReader, bits_of, end_mark, take_lines};
use crate::console;
use crate::failure::Result;

const EXAMPLES: &str = "\
Examples:
  mcvd encode ckm:3,4 011
  echo 0110 1001 | mcvd encode ckm:4,5
  mcvd encode ckm:4,5 --bytes < photo.jpg > words.txt";

/// Messages to codewords, one a line
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Encode {
    /// The code, such as ckm:4,5, file:words.csv, linear:G.m or checks:H.alist
    spec: String,
    /// The message bits; white space is skipped [default: standard input]
    bits: Option<String>,
    /// Encode standard input as a file of bytes, which `decode --bytes` gives back
    #[arg(long, conflicts_with = "bits")]
    bytes: bool,
}

impl Encode {
    pub fn run(self) -> Result {
        let code = read_code(&self.spec, Path::new(""))?;
        let mut encoder = code.encoder();
        let mut reader = BitReader::default();
        let (mut words, mut bits_sent) = (Vec::new(), 0);
        let print = |words: &mut _| {
            let lines = take_lines(words, code.length());
            console::print(|out| out.write_all(&lines))
        };
        console::read_input(self.bits.as_deref(), |piece, is_last| {
            let bits = if self.bytes { bits_of(piece) } else { reader.read(piece)? };
            bits_sent += bits.len() as u64;
            encoder.push(&bits, &mut words)?;
            if is_last { Ok(()) } else { print(&mut words) }
        })?;
        if self.bytes {
            encoder.push(&end_mark(bits_sent, code.message_bits()), &mut words)?;
        }
        encoder.finish(&mut words)?;
        print(&mut words)
    }
}
