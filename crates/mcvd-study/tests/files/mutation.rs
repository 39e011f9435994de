//! Seeded damage to a file, which reaches past compression and checksums.

use std::io::{Cursor, Read, Write};

use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

/// What parsers treat apart, and numbers at the edges of their types.
const TOKENS: &str = "0 1 -1 -0 2 0.5 1e308 1e-320 nan inf 255 65536 2147483648 4294967295 \
    9223372036854775807 18446744073709551615 99999999999999999999 1,500 00:00:00.0 , ; : . # % \" \
    ' [ ] ( ) { } = / \\ - _ e é − … \u{feff} \t \r \n \0 %{ ... XFD1048576";
const EDGES: [u64; 10] = [0, 1, 2, 8, 0xff, 0xffff, 1 << 24, (1 << 31) - 1, 1 << 31, u64::MAX];

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % bound.max(1) as u64) as usize
    }
}

pub fn mutated(seed: &[u8], random: &mut Random) -> Vec<u8> {
    let inner = match seed {
        _ if random.below(8) == 0 => None,
        [b'P', b'K', ..] => in_zip_member(seed, random),
        _ if seed.get(124..129) == Some(b"\0\x01IM\x0f") => in_mat_variable(seed, random),
        _ if seed.starts_with(b"mcvd store") => Some(with_checksums(&damaged(seed, random))),
        _ => None,
    };
    inner.unwrap_or_else(|| damaged(seed, random))
}

fn damaged(seed: &[u8], random: &mut Random) -> Vec<u8> {
    let mut bytes = seed.to_vec();
    let is_text = str::from_utf8(seed).is_ok_and(|text| !text.contains('\0'));
    for _ in 0..=random.below(3) {
        // Much of a binary file is padding.
        let places = std::iter::repeat_with(|| random.below(bytes.len())).take(8);
        let at = places.max_by_key(|&at| bytes.get(at) != Some(&0)).unwrap_or(0);
        let end = bytes.len().min(at + 1 + random.below(40));
        match random.below(16) {
            _ if bytes.is_empty() => {}
            0 => bytes.truncate(at),
            1 => drop(bytes.drain(at..end)),
            2 => {
                let copies = bytes[at..end].repeat([1, 2, 300][random.below(3)]);
                bytes.splice(at..at, copies);
            }
            3..=5 => bytes[at] ^= 1 << random.below(8),
            choice if is_text || choice == 6 => put_token(&mut bytes, at, choice < 13, random),
            7..=9 => bytes[at] = random.below(20) as u8,
            _ => {
                let width = 1 << random.below(4);
                let edge = EDGES[random.below(EDGES.len())].to_le_bytes();
                let field = bytes[at / width * width..].iter_mut().take(width);
                field.zip(edge).for_each(|(byte, new)| *byte = new);
            }
        }
    }
    bytes
}

/// Puts a token at `at`, or in the place of the next number.
fn put_token(bytes: &mut Vec<u8>, at: usize, for_number: bool, random: &mut Random) {
    let tokens: Vec<_> = TOKENS.split(' ').collect();
    let token = tokens[random.below(tokens.len())].bytes();
    let start = (at..bytes.len()).find(|&at| bytes[at].is_ascii_digit()).filter(|_| for_number);
    let digits = |start: usize| bytes[start..].iter().take_while(|it| it.is_ascii_digit()).count();
    bytes.splice(start.map_or(at..at, |start| start..start + digits(start)), token);
}

fn in_zip_member(seed: &[u8], random: &mut Random) -> Option<Vec<u8>> {
    let mut archive = ZipArchive::new(Cursor::new(seed)).ok()?;
    let names: Vec<_> = archive.file_names().flatten().map(String::from).collect();
    let is_read = |name: &&String| !name.contains("theme") && !name.contains("docProps");
    let sheets = names.iter().filter(|name| name.contains("sheets/"));
    let victims: Vec<_> = names.iter().filter(is_read).chain(sheets.cycle().take(6)).collect();
    let victim = victims[random.below(victims.len())];
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for name in names.iter().filter(is_read) {
        let mut bytes = Vec::new();
        archive.by_name(name).ok()?.read_to_end(&mut bytes).ok()?;
        writer.start_file(name, stored).ok()?;
        writer.write_all(&if name == victim { damaged(&bytes, random) } else { bytes }).ok()?;
    }
    Some(writer.finish().ok()?.into_inner())
}

fn in_mat_variable(seed: &[u8], random: &mut Random) -> Option<Vec<u8>> {
    let (mut spans, mut start) = (Vec::new(), 128);
    while let Some(size) = seed.get(start + 4..start + 8) {
        let end = start + 8 + u32::from_le_bytes(size.try_into().ok()?) as usize;
        spans.push((start, end));
        start = end;
    }
    let (start, end) = spans[random.below(spans.len())];
    let mut bytes = Vec::new();
    ZlibDecoder::new(&seed[start + 8..end]).read_to_end(&mut bytes).ok()?;
    let mut packer = ZlibEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(&damaged(&bytes, random)).ok()?;
    let packed = packer.finish().ok()?;
    let size = (packed.len() as u32).to_le_bytes();
    Some([&seed[..start + 4], &size, &packed, &seed[end..]].concat())
}

/// A store whose lines each have the right checksum again.
fn with_checksums(store: &[u8]) -> Vec<u8> {
    let line = |line: &str| match line.split_once(" {") {
        Some((_, rest)) => {
            let json = format!("{{{rest}");
            format!("{:08x} {json}\n", crc32fast::hash(json.as_bytes()))
        }
        None => format!("{line}\n"),
    };
    String::from_utf8_lossy(store).lines().map(line).collect::<String>().into_bytes()
}
