//! Curves as other programs save them. Each must give the figure of its plain twin.

use crate::desk::Desk;
use crate::run::assert_fails;

fn input(name: &str) -> String {
    let path = format!("{}/tests/inputs/curves/{name}", env!("CARGO_MANIFEST_DIR"));
    std::fs::read_to_string(path).unwrap()
}

fn desk(results: &str, overlay: &str) -> Desk {
    let desk = Desk::with_study("");
    desk.write("rows.csv", results);
    desk.write("theirs.csv", overlay);
    desk
}

/// The figure, and what was said.
fn drawn_over(results: &str, overlay: &str) -> (String, String) {
    let desk = desk(results, overlay);
    let (_, said) = desk.run("plot rows.csv --overlay theirs.csv");
    (desk.read("rows-plot.svg"), said)
}

fn drawn(overlay: &str) -> String {
    drawn_over(&input("results.csv"), overlay).0
}

const TWO_CURVES: &str = "M,First,Second\n100,0.02,0.01\n150,0.003,0.001\n200,0.0004,0.0001";

#[test]
fn marks_for_thousands_are_no_decimal_marks() {
    assert!(drawn(&input("overlay-thousands.csv")) == drawn("100,0.01\n1500,0.002\n2000,0.0003"));
    let marked = input("results-thousands.csv");
    let plain = marked.replace("\"1,500\"", "1500").replace("\"2,000\"", "2000");
    let titled = format!("Run 3\n\n{marked}Total,,7200\n");
    for (results, note) in [(marked, "wrote"), (titled, "left out line 10, \"Total\"")] {
        let (figure, said) = drawn_over(&results, TWO_CURVES);
        assert!(figure == drawn_over(&plain, TWO_CURVES).0 && said.contains(note), "{said}");
    }
}

#[test]
fn an_index_is_not_x() {
    let one_curve = drawn("100,0.02\n150,0.003\n200,0.0004");
    let sorted = ",M,BER\n7,200,0.0004\n2,150,0.003\n4,100,0.02";
    let as_index = ",BER\n100,0.02\n150,0.003\n200,0.0004";
    let percent = "M,BER (%)\n100,2\n150,0.3\n200,0.04";
    for table in [&input("pandas-one-curve.csv"), sorted, as_index, percent] {
        assert!(drawn(table) == one_curve, "{table}");
    }
    assert!(drawn(&input("pandas-two-curves.csv")) == drawn(TWO_CURVES));
}

#[test]
fn curves_of_unequal_length_stand_side_by_side_or_one_below_another() {
    let first = "100.3,0.02\n150.1,0.003\n";
    let second = "99.8,0.01\n151.2,0.001\n199.5,0.0001\n";
    let plain = drawn(&format!("x,First,Second\n{first}{}", second.replace(',', ",,")));
    let engauge = format!("x,First\n{first}\nx,Second\n{second}");
    let long = format!(
        "x,BER,code\n{}{}",
        first.replace('\n', ",First\n"),
        second.replace('\n', ",Second\n")
    );
    for table in [input("digitised-sets.csv"), engauge, long] {
        assert!(drawn(&table) == plain, "{table}");
    }
    let numbered = format!("x,\"theirs, 1\",\"theirs, 2\"\n{first}{}", second.replace(',', ",,"));
    assert!(drawn(&format!("{first}\n{second}")) == drawn(&numbered));
}

#[test]
fn the_unit_in_a_heading_is_heeded() {
    let rows = "code,molecules,slot,ber,ber_low,ber_high\na,9,0.2,.1,.1,.1\na,9,0.4,.01,.01,.01";
    assert!(
        drawn_over(rows, "slot (ms),ber\n200,0.2\n300,0.02")
            == drawn_over(rows, "0.2,0.2\n0.3,0.02")
    );
}

#[test]
fn the_factor_in_a_heading_is_heeded() {
    let plain = drawn("500,0.02\n1500,0.003");
    for table in [
        "M,BER %\n500,2\n1500,0.3",
        "M,BER %\n500,2%\n1500,0.3%",
        "M (x1000),BER\n0.5,0.02\n1.5,0.003",
        "M,BER (x1000)\n500,20\n1500,3",
        "M/1000,BER ×10⁻³\n0.500,20\n1.500,3",
        "M\tBER\n500\t0.02\n1,500\t0.003",
        "M,BER\n-,\n500,0.02\n1500,0.003",
    ] {
        assert!(drawn(table) == plain, "{table}");
    }
}

#[test]
fn what_is_left_out_or_guessed_is_named() {
    for (table, said) in [
        ("M,ber,errors\n100,0.02,70\n150,0.003,9", "left out column 3 \"errors\""),
        ("SNR (dB),ber\n4,0.02\n8,0.003", "\"SNR (dB)\" is drawn as molecules"),
        ("M (k),ber\n1,0.02\n2,0.003", "\"M (k)\" are drawn unscaled"),
        (",ber\n0,0.02\n1,0.003", "only numbers the rows"),
        ("100,0.02\n150,0.003\n100,0.01", "line 3: x repeats"),
    ] {
        let (_, heard) = drawn_over(&input("results.csv"), table);
        assert!(heard.contains(said), "{table}: {heard}");
    }
    for (table, cause) in [
        ("M;ber\n100;1e-2\n1.500;1e-3", "mark for thousands"),
        ("500,0.1\n1,000,0.01", "mark for thousands"),
        ("M,ber\n100,0.1\n,0.01", "line 3: the BER has no x"),
    ] {
        let desk = desk(&input("results.csv"), table);
        assert_fails(&mut desk.mcvd("plot rows.csv --overlay theirs.csv"), 2, cause);
    }
}
