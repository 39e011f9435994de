//! Text and numbers for LaTeX.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::latex_signs::{SUBSCRIPTS, SUPERSCRIPTS, accented, command};
use crate::remarks::Remark;

/// TeX would join each of these pairs into another sign.
const LIGATURES: [(char, char); 6] =
    [('-', '-'), ('\'', '\''), ('`', '`'), (',', ','), ('!', '`'), ('?', '`')];

/// LaTeX that prints `text` as it is written. It compiles in any engine, with no package.
pub(crate) fn escaped(text: &str) -> String {
    let (mut latex, mut has_stand_ins) = (String::new(), false);
    let letters: Vec<_> = text.nfc().collect();
    for run in letters.chunk_by(|&one, &next| script(one) == script(next)) {
        let mut body = String::new();
        for cluster in run.chunk_by(|_, &next| is_combining_mark(next)) {
            let piece = spelled(cluster).unwrap_or_else(|| {
                has_stand_ins = true;
                stand_in(cluster)
            });
            let joins = |(left, right)| body.ends_with(left) && piece.starts_with(right);
            if LIGATURES.into_iter().any(joins) {
                body += "{}";
            }
            body += &piece;
        }
        latex += &match script(run[0]) {
            Some(script) => format!(r"\{script}{{{body}}}"),
            None => body,
        };
    }
    if has_stand_ins {
        Remark::Note(format!(
            "pdfLaTeX lacks some signs of {text:?}, and prints their numbers; XeLaTeX and LuaLaTeX \
             print the signs, in a font that has them"
        ))
        .tell();
    }
    latex
}

fn script(letter: char) -> Option<&'static str> {
    let scripts = [(SUPERSCRIPTS, "textsuperscript"), (SUBSCRIPTS, "textsubscript")];
    scripts.into_iter().find(|(letters, _)| letters.contains(letter)).map(|(_, name)| name)
}

/// A letter with its combining marks, as it is or else taken apart: ½ into 1⁄2, ễ into e and accents.
fn spelled(cluster: &[char]) -> Option<String> {
    if let [letter] = cluster
        && let Some(latex) = single(*letter)
    {
        return Some(latex);
    }
    let parts: Vec<_> = cluster.iter().copied().nfkd().collect();
    if let Some((above, below)) = String::from_iter(&parts).split_once('⁄') {
        // In a line, 1½ would read as 11/2.
        return Some(format!(r"\textsuperscript{{{above}}}/\textsubscript{{{below}}}"))
            .filter(|latex| latex.is_ascii());
    }
    let parts = parts.chunk_by(|_, &next| is_combining_mark(next)).map(|part| {
        let (base, marks) = (part[0], &part[1..]);
        // An accent above takes the place of the dot.
        let is_dotless = base == 'i' && marks.first().is_some_and(|&mark| mark < '\u{316}');
        let start = if is_dotless { r"\i".to_owned() } else { single(base)? };
        marks.iter().enumerate().try_fold(start, |latex, (earlier, &mark)| {
            accented(&latex, mark, earlier == 0 && base.is_ascii_alphabetic())
        })
    });
    parts.collect()
}

fn single(letter: char) -> Option<String> {
    let latex = match letter {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => return Some(format!(r"\{letter}")),
        '\\' => r"\textbackslash{}",
        '~' => r"\textasciitilde{}",
        '^' => r"\textasciicircum{}",
        '<' => r"\textless{}",
        '>' => r"\textgreater{}",
        '|' => r"\textbar{}",
        '`' => r"\textasciigrave{}",
        '"' => r"\texttt{\char34}",
        // Soft hyphens, joiners, marks of direction and byte order marks have no shape.
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => "",
        _ if letter.is_control() || letter.is_whitespace() => " ",
        // pdfLaTeX reads these by itself.
        ' '..='~' | 'À'..='ÿ' if !"Ð×Þð÷þ".contains(letter) => return Some(letter.into()),
        _ => return command(letter),
    };
    Some(latex.to_owned())
}

/// The letters themselves in an engine that knows Unicode, and their numbers in pdfLaTeX.
fn stand_in(cluster: &[char]) -> String {
    let own = cluster.iter().map(|&letter| single(letter).unwrap_or_else(|| letter.into()));
    let numbers = cluster
        .iter()
        .map(|&letter| single(letter).unwrap_or_else(|| format!("[U+{:04X}]", u32::from(letter))));
    let (own, numbers) = (own.collect::<String>(), numbers.collect::<String>());
    format!(r"{{\ifdefined\Umathcode{{{own}}}\else{{{numbers}}}\fi}}")
}

/// A number such as `4.12e-5`, for math mode.
pub(crate) fn number(scientific: &str) -> String {
    match scientific.split_once('e') {
        Some(("1", exponent)) => format!("10^{{{exponent}}}"),
        Some((digits, "0")) => digits.to_owned(),
        Some((digits, exponent)) => format!(r"{digits} \times 10^{{{exponent}}}"),
        None => scientific.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_gives_no_command() {
        assert_eq!(escaped(r"\input{a_b} 5% & #1"), r"\textbackslash{}input\{a\_b\} 5\% \& \#1");
        assert_eq!(escaped("σ--é"), r"\ensuremath{\sigma}-{}-é");
    }

    #[test]
    fn signs_become_commands() {
        for (text, latex) in [
            ("C₄,₅", r"C\textsubscript{4},\textsubscript{5}"),
            ("10⁻⁵", r"10\textsuperscript{\ensuremath{{-}}5}"),
            ("1½–2-–", r"1\textsuperscript{1}/\textsubscript{2}--2-{}--"),
            ("→∞", r"\ensuremath{{\rightarrow}}\ensuremath{{\infty}}"),
            ("µ℃", r"\ensuremath{\mu}\ensuremath{{{}^\circ}}C"),
            ("e\u{301}Şőī", r"é\c{S}\H{o}\={\i}"),
            ("σ\u{302}", r"\ensuremath{\hat{\mbox{\ensuremath{\sigma}}}}"),
            ("码", r"{\ifdefined\Umathcode{码}\else{[U+7801]}\fi}"),
        ] {
            assert_eq!(escaped(text), latex);
        }
    }

    #[test]
    fn pdflatex_meets_no_letter_beyond_latin_1() {
        for letter in ('\0'..'\u{180}').chain(('\u{180}'..'\u{3100}').step_by(23)) {
            let latex = escaped(&letter.to_string());
            let seen = latex.split_once(r"\else").map_or(&latex[..], |(_, numbers)| numbers);
            assert!(
                seen.chars().all(|each| each.is_ascii() || ('À'..='ÿ').contains(&each)),
                "{latex}"
            );
        }
    }

    #[test]
    fn exponents_become_powers_of_ten() {
        assert_eq!(
            ["4.12e-5", "1e-3", "1.00e0"].map(number),
            [r"4.12 \times 10^{-5}", "10^{-3}", "1.00"]
        );
    }
}
