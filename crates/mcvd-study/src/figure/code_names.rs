//! What a legend calls a code that has no label.

/// Each family, and what stands before its bracketed numbers.
const FAMILIES: [(&str, &str); 12] = [
    ("ckm", "C"),
    ("hamming", "Hamming "),
    ("socc", "SOCC "),
    ("isi-free", "ISI-free "),
    ("isi-mtg", "ISI-mtg "),
    ("rlim", "RLIM "),
    ("bch", "BCH "),
    ("rs", "RS "),
    ("conv", "Convolutional "),
    ("ldpc", "LDPC "),
    ("ldpc-ppm", "LDPC-PPM "),
    ("constant-weight", "Constant weight "),
];

/// `label`, with a code's spec at its start written as the literature does. Any other text stays.
pub(super) fn in_legend(label: &str) -> String {
    let (spec, rest) = label.split_at(label.find(", ").unwrap_or(label.len()));
    name_of(spec).map_or_else(|| label.to_owned(), |name| name + rest)
}

fn name_of(spec: &str) -> Option<String> {
    let Some((family, parameters)) = spec.split_once(':') else {
        return (spec == "uncoded").then(|| "Uncoded".to_owned());
    };
    if matches!(family, "file" | "linear" | "checks") {
        return Some(parameters.to_owned()).filter(|name| name.starts_with(|first| first != ' '));
    }
    let (numbers, plain) =
        parameters.strip_suffix(",plain").map_or((parameters, ""), |numbers| (numbers, " plain"));
    if numbers.split(',').any(|number| number.parse::<u64>().is_err()) {
        return None;
    }
    match family {
        "repetition" => return Some(format!("Repetition ({numbers},1)")),
        "ppm" => return Some(format!("{numbers}-PPM")),
        _ => {}
    }
    let (_, name) = FAMILIES.iter().find(|(known, _)| *known == family)?;
    Some(format!("{name}({numbers}){plain}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_family_has_a_name_and_other_text_stays() {
        assert!(mcvd::Code::families().iter().all(|family| name_of(family.example).is_some()));
        assert_eq!(in_legend("ckm:4,5,plain, slot 0.3 s"), "C(4,5) plain, slot 0.3 s");
        assert_eq!(in_legend("hamming:7,4"), "Hamming (7,4)");
        for label in ["ckm: ours", "file: 2", "uncoded link", "a:1"] {
            assert_eq!(in_legend(label), label);
        }
    }
}
