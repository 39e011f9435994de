//! The file of a designed code: a plain codebook, with everything else in comments, so that any
//! program can read the words.

use mcvd::Code;

use crate::error::Result;
use crate::reader::Numbers;

const TITLE: &str = "mcvd designed code";
/// The formats: with a decoder, and the words alone for a receiver that weighs the counts.
const WITH_DECODER: u64 = 1;
const WORDS_ALONE: u64 = 2;
const DECODER: &str = "decoder ";
const ENTRIES_PER_LINE: usize = 64;
const LONGEST: usize = 16;
const WAY_OUT: &str = "design it again, or delete every line that opens with # to use the words \
                       alone, with the nearest decoder";

/// The whole file. `record` tells people what the code was made for, and is not read back.
pub(crate) fn text(code: &Code, has_decoder: bool, record: &[(&str, String)]) -> Result<String> {
    let (length, words) = (code.length(), code.words()?.collect::<Vec<_>>());
    let (format, tabled) =
        if has_decoder { (WITH_DECODER, 1usize << length) } else { (WORDS_ALONE, 0) };
    let received = (0..tabled)
        .flat_map(|value| (0..length).rev().map(move |place| (value >> place & 1) as u8));
    let decoded = code.decode(&received.collect::<Vec<_>>())?;
    let messages: Vec<_> =
        decoded.chunks(code.message_bits()).map(|bits| value(bits) as u8).collect();

    let mut lines = vec![format!("# {TITLE}"), format!("# format = {format}")];
    lines.extend(record.iter().map(|(name, text)| format!("# {name} = {}", escaped(text))));
    lines.push(format!("# check = {:08x}", checksum(&words, &messages)));
    for word in &words {
        lines.push(word.iter().map(u8::to_string).collect::<Vec<_>>().join(","));
    }
    if !has_decoder {
        lines.push("# Row u above is the word of message u.".into());
        return Ok(lines.join("\n") + "\n");
    }
    lines.push(
        "# Row u above is the word of message u. Below is the message of each received".into(),
    );
    lines.push("# word in hexadecimal. A line counts up from the word that it names.".into());
    let digits = digits(words.len());
    for (line, entries) in messages.chunks(ENTRIES_PER_LINE).enumerate() {
        let entries: String = entries.iter().map(|entry| format!("{entry:0digits$x}")).collect();
        lines.push(format!("# {DECODER}{:0length$b}: {entries}", line * ENTRIES_PER_LINE));
    }
    Ok(lines.join("\n") + "\n")
}

/// The code with the decoder of its file, or as it is if the file has none.
pub(super) fn with_its_decoder(code: Code, words: &[Vec<u8>], file: &Numbers) -> Result<Code> {
    let remarks: Vec<_> = file.remarks().collect();
    let field = |name: &str| {
        let mut pairs = remarks.iter().filter_map(|remark| remark.split_once('='));
        pairs.find(|(key, _)| key.trim() == name).map(|(_, value)| value.trim())
    };
    let lines: Vec<_> = remarks.iter().filter_map(|remark| decoder_entries(remark)).collect();
    if lines.is_empty() && !remarks.contains(&TITLE) {
        return Ok(code);
    }
    let refuse = |cause: &str| file.refuse(format!("{cause}; {WAY_OUT}"));
    let stated = field("check").and_then(|text| u32::from_str_radix(text, 16).ok());
    match field("format").map(str::parse) {
        Some(Ok(WITH_DECODER)) => {}
        Some(Ok(WORDS_ALONE)) if lines.is_empty() && stated == Some(checksum(words, &[])) => {
            return Ok(code);
        }
        Some(Ok(WORDS_ALONE)) => {
            return Err(refuse(
                "the words have changed since they were designed, or a part is lost",
            ));
        }
        Some(Ok(newer)) if newer > WORDS_ALONE => {
            return Err(file.refuse(format!(
                "the designed code has format {newer}, and this version reads up to \
                 {WORDS_ALONE}; upgrade mcvd"
            )));
        }
        _ => return Err(refuse("the designed code does not state its format")),
    }
    let (table, digits) = (lines.concat(), digits(words.len()));
    if code.length() > LONGEST || table.len() != digits << code.length() {
        return Err(refuse(
            "the decoder's table does not fit the words, so a part is lost or changed",
        ));
    }
    let entry = |at| u8::from_str_radix(&table[at..at + digits], 16).expect("hexadecimal digits");
    let messages: Vec<_> = (0..table.len()).step_by(digits).map(entry).collect();
    if stated != Some(checksum(words, &messages)) {
        return Err(refuse(
            "the words or the decoder have changed since they were designed together",
        ));
    }
    let decode = move |word: &[u8]| usize::from(messages[value(word)]);
    Ok(code.with_decoder(&code.to_string(), decode)?)
}

fn decoder_entries(remark: &str) -> Option<&str> {
    let (first, entries) = remark.strip_prefix(DECODER)?.split_once(':')?;
    let consists = |text: &str, radix| !text.is_empty() && text.chars().all(|c| c.is_digit(radix));
    Some(entries.trim()).filter(|entries| consists(first.trim(), 2) && consists(entries, 16))
}

fn value(bits: &[u8]) -> usize {
    bits.iter().fold(0, |value, &bit| value << 1 | usize::from(bit))
}

fn digits(words: usize) -> usize {
    if words > 16 { 2 } else { 1 }
}

fn checksum(words: &[Vec<u8>], messages: &[u8]) -> u32 {
    crc32fast::hash(&[&words.concat(), messages].concat())
}

/// Keeps a user's text on its line, and in one cell of a spreadsheet.
fn escaped(text: &str) -> String {
    let escape = |c: char| match c.is_control() || ",;\"%\u{2028}\u{2029}".contains(c) {
        true => c.to_string().bytes().map(|byte| format!("%{byte:02X}")).collect(),
        false => c.to_string(),
    };
    text.chars().map(escape).collect()
}
