//! What LaTeX, with no package, calls the signs beyond ASCII.

/// Each sign, then its command in math mode.
const MATH: &str = r"α \alpha β \beta γ \gamma δ \delta ε \varepsilon ϵ \epsilon ζ \zeta η \eta
    θ \theta ϑ \vartheta ι \iota κ \kappa λ \lambda μ \mu ν \nu ξ \xi ο o π \pi ϖ \varpi ρ \rho
    ϱ \varrho σ \sigma ς \varsigma τ \tau υ \upsilon φ \varphi ϕ \phi χ \chi ψ \psi ω \omega
    Α \mathrm{A} Β \mathrm{B} Γ \Gamma Δ \Delta ∆ \Delta Ε \mathrm{E} Ζ \mathrm{Z} Η \mathrm{H}
    Θ \Theta Ι \mathrm{I} Κ \mathrm{K} Λ \Lambda Μ \mathrm{M} Ν \mathrm{N} Ξ \Xi Ο \mathrm{O} Π \Pi
    Ρ \mathrm{P} Σ \Sigma Τ \mathrm{T} Υ \Upsilon Φ \Phi Χ \mathrm{X} Ψ \Psi Ω \Omega
    − - ± \pm ∓ \mp × \times ✕ \times ÷ \div · \cdot ⋅ \cdot ∙ \bullet • \bullet ∘ \circ ∗ \ast
    ⋆ \star ⊕ \oplus ⊖ \ominus ⊗ \otimes ⊘ \oslash ⊙ \odot ∧ \wedge ∨ \vee ¬ \neg ∩ \cap ∪ \cup
    ∖ \setminus ⁄ / ∕ / ∶ : ≤ \leq ⩽ \leq ≦ \leq ≥ \geq ⩾ \geq ≧ \geq ≠ \neq ≈ \approx ∼ \sim
    ≃ \simeq ≅ \cong ≡ \equiv ≐ \doteq ≍ \asymp ∝ \propto ≪ \ll ≫ \gg ≺ \prec ≻ \succ ∈ \in
    ∉ \notin ∋ \ni ⊂ \subset ⊃ \supset ⊆ \subseteq ⊇ \supseteq ⊥ \perp ⟂ \perp ⊤ \top ∣ \mid
    ∥ \parallel ‖ \| ⊢ \vdash ⊣ \dashv ∞ \infty √ \surd ∂ \partial ∇ \nabla ∑ \sum ∏ \prod ∫ \int
    ∮ \oint ∀ \forall ∃ \exists ∅ \emptyset ∠ \angle ℓ \ell ℏ \hbar ℜ \Re ℑ \Im ℵ \aleph ℘ \wp
    ° {}^\circ ′ {}^\prime ⋯ \cdots ⋮ \vdots † \dagger ‡ \ddagger § \mathsection ¶ \mathparagraph
    ⟨ \langle 〈 \langle ⟩ \rangle 〉 \rangle ⌊ \lfloor ⌋ \rfloor ⌈ \lceil ⌉ \rceil
    → \rightarrow ← \leftarrow ↑ \uparrow ↓ \downarrow ↔ \leftrightarrow ↕ \updownarrow
    ⇒ \Rightarrow ⇐ \Leftarrow ⇑ \Uparrow ⇓ \Downarrow ⇔ \Leftrightarrow ⇕ \Updownarrow ↦ \mapsto
    ↗ \nearrow ↘ \searrow ↙ \swarrow ↖ \nwarrow ⟶ \longrightarrow ⟵ \longleftarrow
    ⟷ \longleftrightarrow ⟹ \Longrightarrow ⟸ \Longleftarrow ⟺ \Longleftrightarrow
    ↪ \hookrightarrow ↩ \hookleftarrow ⇌ \rightleftharpoons △ \triangle ▽ \bigtriangledown
    ◁ \triangleleft ▷ \triangleright ○ \bigcirc ◯ \bigcirc ◇ \diamond ⋄ \diamond ♯ \sharp ♭ \flat
    ♠ \spadesuit ♣ \clubsuit ♡ \heartsuit ♢ \diamondsuit";

/// The same in text.
const TEXT: &str = r"‐ - – -- ‒ -- — --- ― --- ‘ ` ’ ' ʼ ' “ `` ” '' … \ldots{}
    ¡ !`{} ¿ ?`{} ß \ss{} æ \ae{} Æ \AE{} œ \oe{} Œ \OE{} ø \o{} Ø \O{} ł \l{} Ł \L{} ı \i{} ȷ \j{}
    £ \pounds{} € \texteuro{} ¥ \textyen{} ¢ \textcent{} © \textcopyright{} ® \textregistered{}
    ™ \texttrademark{} ‰ \textperthousand{}";

/// Letters that only the encoding T1 has. LaTeX knows it with no package.
const IN_T1: &str = r"ð \dh Ð \DH þ \th Þ \TH đ \dj Đ \DJ ŋ \ng Ŋ \NG « \guillemotleft
    » \guillemotright ‹ \guilsinglleft › \guilsinglright „ \quotedblbase ‚ \quotesinglbase";

pub(super) const SUPERSCRIPTS: &str =
    "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ªºᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᴬᴮᴰᴱᴳᴴᴵᴶᴷᴸᴹᴺᴼᴾᴿᵀᵁⱽᵂᵝᵞᵟᶿᵠᵡ";
pub(super) const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓᵦᵧᵨᵩᵪ";

fn look_up(table: &'static str, sign: char) -> Option<&'static str> {
    table.split_whitespace().skip_while(|word| !word.starts_with(sign)).nth(1)
}

/// LaTeX for a sign that is not ASCII.
pub(super) fn command(sign: char) -> Option<String> {
    // The braces keep LaTeX from adding the spaces of a formula.
    let math = look_up(MATH, sign).map(|command| match sign.is_alphabetic() {
        true => format!(r"\ensuremath{{{command}}}"),
        false => format!(r"\ensuremath{{{{{command}}}}}"),
    });
    let text = || look_up(TEXT, sign).map(str::to_owned);
    math.or_else(text).or_else(|| look_up(IN_T1, sign).map(in_t1))
}

fn in_t1(latex: &str) -> String {
    format!(r"{{\fontencoding{{T1}}\selectfont{latex}}}")
}

/// `base` under a combining mark. An accent of text fits only a plain letter.
pub(super) fn accented(base: &str, mark: char, is_plain_letter: bool) -> Option<String> {
    let (text, math) = match mark {
        '\u{300}' => (Some("`"), Some("grave")),
        '\u{301}' => (Some("'"), Some("acute")),
        '\u{302}' => (Some("^"), Some("hat")),
        '\u{303}' => (Some("~"), Some("tilde")),
        '\u{304}' | '\u{305}' => (Some("="), Some("bar")),
        '\u{306}' => (Some("u"), Some("breve")),
        '\u{307}' => (Some("."), Some("dot")),
        '\u{308}' => (Some("\""), Some("ddot")),
        '\u{30a}' => (Some("r"), Some("mathring")),
        '\u{30b}' => (Some("H"), None),
        '\u{30c}' => (Some("v"), Some("check")),
        '\u{323}' => (Some("d"), None),
        '\u{326}' | '\u{327}' => (Some("c"), None),
        '\u{328}' => return Some(in_t1(&format!(r"\k{{{base}}}"))),
        '\u{331}' | '\u{332}' => (Some("b"), Some("underline")),
        '\u{338}' => return Some(format!(r"\ensuremath{{{{\not\mathrel{{\mbox{{{base}}}}}}}}}")),
        '\u{20d7}' => (None, Some("vec")),
        _ => return None,
    };
    match (text, math) {
        (Some(accent), _) if is_plain_letter => Some(format!(r"\{accent}{{{base}}}")),
        (_, accent) => accent.map(|accent| format!(r"\ensuremath{{\{accent}{{\mbox{{{base}}}}}}}")),
    }
}
