//! The notes and warnings on defaults that have shaped a result.

use crate::desk::Desk;
use crate::run::csv_rows;

fn ber_and_remarks(arguments: &str) -> (f64, String) {
    let (rows, remarks) = Desk::with_study("").run(&format!("ber {arguments} --format csv"));
    (csv_rows(&rows)[0]["ber"].parse().unwrap(), remarks)
}

/// Between a factor of 1.2 and one of 1.7 the note may go either way.
#[test]
fn a_cut_tail_is_named_where_it_changes_the_rate() {
    let mut named = Vec::new();
    for link in [
        "ckm:4,5",
        "ckm:4,5 --molecules 30",
        "ckm:3,4 --molecules 500 --memory 10",
        "ckm:3,4 --molecules 300 --memory 20 --threshold 52",
        "uncoded --molecules 300 --half-life 0.5",
        "repetition:3 --molecules 60 --drift 30",
        "ckm:4,5 --refresh",
    ] {
        let link = format!("{link} --counts gaussian");
        let (cut, remarks) = ber_and_remarks(&link);
        let (steady, no_remarks) = ber_and_remarks(&format!("{link} --tail steady"));
        let (change, is_named) =
            ((steady / cut).ln().abs().exp(), remarks.contains("--tail steady"));
        assert!(if is_named { change > 1.2 } else { change < 1.7 }, "{link}: {change} {remarks}");
        assert_eq!(no_remarks, "");
        named.push(is_named);
    }
    assert!(named[0] && !named[1]);
}

#[test]
fn a_late_peak_is_warned_of_until_the_clock_is_set() {
    let late = "uncoded --distance 40 --drift 60 --molecules 3000 --counts gaussian --memory 8";
    let (early, warning) = ber_and_remarks(late);
    assert!(early > 0.4 && warning.contains("warning:") && warning.contains("--delay auto"));
    let (timed, remarks) = ber_and_remarks(&format!("{late} --delay auto"));
    assert!(timed < 0.05 && !remarks.contains("--delay"), "{timed} {remarks}");
}

#[test]
fn memories_of_different_times_are_named() {
    let codes = "uncoded repetition:3 --budget energy-time --words 1000 --threshold 30";
    assert!(ber_and_remarks(codes).1.contains("from 4 to 12 s"));
    assert!(!ber_and_remarks(&format!("{codes} --memory 12s")).1.contains("memories"));
}

#[test]
fn a_clock_that_was_set_too_early_is_warned_of_too() {
    for link in ["--channel line --drift 50 --distance 50 --delay 0", "--channel passive --delay 0"]
    {
        assert!(ber_and_remarks(&format!("uncoded {link}")).1.contains("--delay auto"), "{link}");
    }
}

#[test]
fn a_design_hears_of_its_tail_its_peak_and_a_clock_that_follows_each_link() {
    for (flags, remark) in [
        ("--memory 5", "--tail steady"),
        ("--channel line --drift 50 --distance 50 --memory 6", "--delay auto"),
        ("--channel passive --drift 50 --distance 10,20 --memory 6", "set anew on each link"),
    ] {
        let design =
            format!("design --length 5 --message-bits 2 --steps 500 --out code.csv {flags}");
        let (_, remarks) = Desk::with_study("").run(&design);
        assert!(remarks.contains(remark), "{flags}: {remarks}");
    }
}
