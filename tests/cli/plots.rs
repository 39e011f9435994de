use std::fs;

use crate::run::{assert_fails, mcvd};

const SWEEP: &str = "ber repetition:3 --molecules 50,1e4 --method sample --words 1000";
/// Would run for days, so a test that uses it ends only if the refusal comes first.
const ENDLESS: &str = "ber uncoded --method sample --words 1e15";

fn plotted(arguments: &str, name: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    mcvd(arguments).arg("--plot").arg(&path).assert().success();
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    fs::read(path).unwrap()
}

#[test]
fn the_ending_of_the_name_picks_the_format() {
    assert!(plotted(SWEEP, "ber.PDF").starts_with(b"%PDF"));
    assert!(plotted("isi ckm:4,5", "isi.png").starts_with(b"\x89PNG"));
    assert!(plotted("channel", "taps.svg").starts_with(b"<svg"));
}

#[test]
fn a_figure_names_its_axes_curves_and_bounds() {
    let svg = plotted(&format!("{SWEEP} --slot 0.3,0.4"), "ber.svg");
    let svg = String::from_utf8(svg).unwrap();
    for text in ["Molecules, M", "Repetition (3,1), slot 0.4 s", "Upper bound"] {
        assert!(svg.contains(text), "{text}");
    }
}

#[test]
fn a_figure_that_cannot_be_made_is_refused_before_the_computing() {
    let folder = tempfile::tempdir().unwrap();
    let too_many_curves = "--molecules 1:50:1 --noise-variance 1:50:1 --plot ber.svg";
    for (flags, status, cause) in [
        ("--plot missing/ber.svg", 1, "missing/ber.svg"),
        ("--plot ber.jpg", 2, ".svg, .pdf or .png"),
        (too_many_curves, 2, "50 curves"),
    ] {
        let mut command = mcvd(&format!("{ENDLESS} {flags}"));
        assert_fails(command.current_dir(&folder), status, cause);
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}
