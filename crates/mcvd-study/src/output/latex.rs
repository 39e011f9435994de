//! Text and numbers for LaTeX.

/// pdfLaTeX reads accented Latin letters by itself, but not these.
const GREEK: &str = "α alpha β beta γ gamma δ delta ε varepsilon ζ zeta η eta θ theta ι iota \
    κ kappa λ lambda μ mu µ mu ν nu ξ xi π pi ρ rho σ sigma τ tau υ upsilon φ varphi χ chi ψ psi \
    ω omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Φ Phi Ψ Psi Ω Omega";

/// LaTeX that prints `text` as it is written.
pub(crate) fn escaped(text: &str) -> String {
    let mut latex = String::new();
    let mut letters = text.chars().peekable();
    while let Some(letter) = letters.next() {
        match letter {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => latex.extend(['\\', letter]),
            '\\' => latex += r"\textbackslash{}",
            '~' => latex += r"\textasciitilde{}",
            '^' => latex += r"\textasciicircum{}",
            '<' => latex += r"\textless{}",
            '>' => latex += r"\textgreater{}",
            '|' => latex += r"\textbar{}",
            '`' => latex += r"\textasciigrave{}",
            '"' => latex += r"\texttt{\char34}",
            '–' => latex += "--",
            '²' => latex += r"\textsuperscript{2}",
            // Two of these in a row would be joined into another sign.
            '-' | '\'' | ',' if letters.peek() == Some(&letter) => latex.extend([letter, '{', '}']),
            _ if letter.is_control() => latex.push(' '),
            _ => match math_command(letter) {
                Some(command) => latex += &format!(r"\ensuremath{{\{command}}}"),
                None => latex.push(letter),
            },
        }
    }
    latex
}

fn math_command(letter: char) -> Option<&'static str> {
    match letter {
        '≤' => Some("leq"),
        '≥' => Some("geq"),
        '≈' => Some("approx"),
        _ if letter.is_ascii() => None,
        _ => GREEK.split(' ').skip_while(|word| !word.starts_with(letter)).nth(1),
    }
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
    fn exponents_become_powers_of_ten() {
        assert_eq!(
            ["4.12e-5", "1e-3", "1.00e0"].map(number),
            [r"4.12 \times 10^{-5}", "10^{-3}", "1.00"]
        );
    }
}
