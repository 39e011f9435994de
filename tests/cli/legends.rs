//! Labels, the names of codes, and the y range.

use crate::desk::{Desk, RUN};
use crate::run::{assert_fails, csv_rows, mcvd};

const BER: &str = "ber ckm:2,3 hamming:7,4 --memory 2 --molecules 20,60,200 --counts gaussian";

#[test]
fn a_legend_has_the_label_or_else_the_name_in_the_literature() {
    let desk = Desk::with_study("");
    for (flags, in_rows, in_legend) in [
        ("", ["ckm:2,3", "hamming:7,4"], [">C(2,3)<", ">Hamming (7,4)<"]),
        ("--label Ours --label Theirs", ["Ours", "Theirs"], [">Ours<", ">Theirs<"]),
    ] {
        let rows = csv_rows(&desk.run(&format!("{BER} {flags} --format csv --plot a.svg")).0);
        assert_eq!([&rows[0]["label"], &rows[3]["label"]], in_rows);
        assert!(in_legend.iter().all(|name| desk.read("a.svg").contains(name)));
    }
}

#[test]
fn the_y_range_is_the_same_in_ber_a_study_and_plot() {
    let desk = Desk::with_study(
        "codes = ['ckm:2,3', 'hamming:7,4']\nmemory = 2\nmolecules = [20, 60, 200]\n\
         counts = 'gaussian'\ny_range = [1e-4, 1]",
    );
    let (_, told) = desk.run(&format!("{BER} --plot a.svg --y-range 1e-4:1"));
    assert!(told.contains("leaves out 2 of 6 points"), "{told}");
    desk.run(RUN);
    desk.run("plot out/results.csv --y-range 1e-4,1 --out b.svg");
    desk.run("plot out/results.csv --out whole.svg");
    assert!(["b.svg", "out/ber.svg"].iter().all(|name| desk.read(name) == desk.read("a.svg")));
    assert_ne!(desk.read("whole.svg"), desk.read("a.svg"));
    assert!(desk.read("out/ber.tex").contains("ymin=1e-4, ymax=1e0"));
}

#[test]
fn bad_labels_and_ranges_are_refused() {
    for (flags, cause) in [
        ("--label a", "one --label for each code"),
        ("--label a --label a", "names two codes"),
        ("--y-range 0:1", "above 0"),
        ("--y-range 1e-3", "LOW:HIGH"),
    ] {
        assert_fails(&mut mcvd(&format!("{BER} {flags}")), 2, cause);
    }
}
