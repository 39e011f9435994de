//! Values that were computed apart from the project.

use std::collections::HashMap;

use mcvd::{Channel, Method, Stop};

use crate::setup::{Measured, bits, code, estimate, link};

type Row = HashMap<String, String>;

pub fn rows(table: &str) -> Vec<Row> {
    let rows: Vec<_> =
        csv::Reader::from_reader(table.as_bytes()).deserialize().map(Result::unwrap).collect();
    assert!(!rows.is_empty());
    rows
}

/// Each row as a link's description, with its BER and standard error.
fn points(table: &str) -> impl Iterator<Item = (String, Measured)> {
    rows(table).into_iter().map(|mut row| {
        let mut number = |name| row.remove(name).map_or(0.0, |value| value.parse().unwrap());
        let measured = Measured(number("ber"), number("standard_error"));
        let spec = row.remove("code").unwrap();
        (row.iter().fold(spec, |text, (name, value)| format!("{text} {name}={value}")), measured)
    })
}

const EXACT: &str = include_str!("../reference/exact.csv");

#[test]
fn codewords() {
    for row in rows(include_str!("../reference/codewords.csv")) {
        let (code, message, word) =
            (code(&row["code"]), bits(&row["message"]), bits(&row["codeword"]));
        assert_eq!(code.encode(&message).unwrap(), word, "{row:?}");
        assert_eq!(code.decode(&word).unwrap(), message, "{row:?}");
    }
}

#[test]
fn the_exact_method_meets_the_exact_values() {
    for (point, Measured(ber, _)) in points(EXACT) {
        let found = estimate(&point, Method::Exact, 0.002);
        assert_eq!(found.stop(), Stop::Precision);
        assert!((found.ber().unwrap() / ber - 1.0).abs() < 1e-4, "{point}: {found:?}");
    }
}

#[test]
fn the_viterbi_rates_on_one_tap() {
    for (point, known) in points(include_str!("../reference/viterbi.csv")) {
        let threshold = if point.contains("threshold") { "threshold=500" } else { "" };
        let point = format!("{point} taps=1 counts=gaussian molecules=1000 {threshold}");
        Measured::ber(&estimate(&point, Method::Sample, 0.15)).assert_agrees(known, &point);
    }
}

#[test]
fn the_taps_of_every_channel() {
    for mut row in rows(include_str!("../reference/channels.csv")) {
        let known: Vec<f64> =
            row.remove("taps").unwrap().split(' ').map(|tap| tap.parse().unwrap()).collect();
        let settings = row.iter().filter(|(_, value)| !value.is_empty());
        let description = settings
            .fold("uncoded".to_owned(), |text, (name, value)| format!("{text} {name}={value}"));
        let taps = link(&description).channel().taps().unwrap();
        let largest = known.iter().copied().fold(0.0, f64::max);
        for (tap, known) in taps.iter().zip(known) {
            let tolerance = if row["channel"] == "duct" { 1e-3 * largest } else { 1e-5 * known };
            assert!((tap - known).abs() <= tolerance, "{description}: {tap}, not {known}");
        }
    }
}

#[test]
fn background_the_steady_tail_and_a_delay() {
    let tables =
        [include_str!("../reference/background.csv"), include_str!("../reference/delay.csv")];
    for (point, exact) in tables.into_iter().flat_map(points) {
        let summed = estimate(&point, Method::Exact, 0.002);
        assert!((summed.ber().unwrap() / exact.0 - 1.0).abs() < 1e-4, "{point}: {summed:?}");
        for method in
            [Method::Rare, Method::Sample].into_iter().take(1 + usize::from(exact.0 > 1e-6))
        {
            Measured::ber(&estimate(&point, method, 0.07)).assert_agrees(exact, &point);
        }
    }
}

#[test]
fn the_bounds_hold_the_exact_values_at_every_precision() {
    for (point, Measured(ber, _)) in points(EXACT) {
        for precision in [0.9, 0.2, 0.02] {
            let found = estimate(&point, Method::Exact, precision);
            // The values have seven digits.
            assert!(
                found.ber_low() <= ber * (1.0 + 1e-6) && ber * (1.0 - 1e-6) <= found.ber_high(),
                "{point}: {found:?}"
            );
            assert!(found.ber_high() - found.ber_low() <= 2.0 * precision * found.ber().unwrap());
        }
    }
}

#[test]
fn sampling_meets_the_exact_values_that_it_can_reach() {
    for (point, exact) in points(EXACT).filter(|(_, exact)| exact.0 > 1e-6) {
        let precision = if exact.0 > 1e-4 { 0.03 } else { 0.1 };
        Measured::ber(&estimate(&point, Method::Sample, precision)).assert_agrees(exact, &point);
    }
}

#[test]
fn the_rare_method_meets_the_exact_values() {
    for (point, exact) in points(EXACT) {
        Measured::ber(&estimate(&point, Method::Rare, 0.05)).assert_agrees(exact, &point);
    }
}

#[test]
fn sampled_values() {
    let tables = [
        include_str!("../reference/sampled.csv"),
        include_str!("../reference/rlim.csv"),
        include_str!("../reference/feedback.csv"),
    ];
    for (point, sampled) in tables.into_iter().flat_map(points) {
        let precision = (3.0 * sampled.1 / sampled.0).clamp(0.01, 0.08);
        Measured::ber(&estimate(&point, Method::Sample, precision)).assert_agrees(sampled, &point);
        Measured::ber(&estimate(&point, Method::Rare, 0.15)).assert_agrees(sampled, &point);
    }
}

#[test]
fn default_taps() {
    let taps = Channel::default().taps().unwrap();
    for (tap, known) in taps.iter().zip([0.23440719, 0.06983614, 0.03364323, 0.02071296]) {
        assert!((tap - known).abs() < 1e-8);
    }
    assert_eq!(taps.len(), 40);
    assert!((taps.iter().sum::<f64>() - 0.454405188).abs() < 1e-9);
}

#[test]
fn budgets() {
    let sent = |budget, molecules| {
        let link = link(&format!("ckm:4,5 budget={budget} molecules={molecules}"));
        (link.molecules_sent(), link.slot_used())
    };
    assert_eq!(sent("peak", 275), (275, 0.3));
    assert_eq!(sent("power", 275), (324, 0.3));
    assert_eq!(sent("energy", 584), (275, 0.3));
    assert_eq!(sent("energy-time", 584), (275, 0.12));
}

#[test]
fn the_weights_of_the_rlim_codes() {
    let table = [
        ("1,24,16", 405251, 1035),
        ("2,31,16", 353228, 1187),
        ("3,37,16", 329724, 1272),
        ("4,42,16", 323397, 1297),
    ];
    for (numbers, ones, molecules) in table {
        let link = link(&format!("rlim:{numbers} molecules=800 budget=energy"));
        assert_eq!(link.code().mean_weight() * 65536.0, f64::from(ones));
        assert_eq!(link.molecules_sent(), molecules);
    }
}
