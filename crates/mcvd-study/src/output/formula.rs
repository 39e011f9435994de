//! Keeps a spreadsheet from running a CSV field as a formula.

/// A spreadsheet takes a field that opens with this for text.
const GUARD: char = '\'';

/// Guards that the text already has are skipped, so that adding one can always be undone.
fn needs_guard(text: &str) -> bool {
    text.trim_start_matches([GUARD, ' ']).starts_with(['=', '+', '-', '@', '\t', '\r', '\n'])
}

pub(super) fn guarded(text: &str) -> String {
    if needs_guard(text) { format!("{GUARD}{text}") } else { text.to_owned() }
}

/// The text that [`guarded`] was given.
pub(crate) fn unguarded(field: &str) -> &str {
    field.strip_prefix(GUARD).filter(|text| needs_guard(text)).unwrap_or(field)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_formula_is_guarded_and_any_text_comes_back() {
        assert_eq!(guarded("=1+1"), "'=1+1");
        assert_eq!(guarded("a=1"), "a=1");
        for text in ["=A1", "+x", "-x", "@x", " =x", "\tx", "'=x", "''-x", "'x", "'", ""] {
            assert_eq!(unguarded(&guarded(text)), text);
        }
    }
}
