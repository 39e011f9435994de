//! `mcvd plot`.

use crate::desk::Desk;
use crate::run::{assert_fails, text};

const SWEEP: &str = "ber ckm:3,4 --molecules 20,40 --memory 4 --format csv";

fn desk() -> Desk {
    let desk = Desk::with_study("");
    desk.write("rows.csv", text(SWEEP));
    desk
}

fn drawn(desk: &Desk, flags: &str) -> String {
    desk.run(&format!("plot rows.csv {flags}"));
    desk.read("rows-plot.svg")
}

#[test]
fn saved_rows_give_the_figure_of_their_run() {
    let desk = desk();
    desk.run(&format!("{SWEEP} --plot first.svg"));
    assert_eq!(drawn(&desk, ""), desk.read("first.svg"));
}

#[test]
fn joined_runs_of_one_code_stay_apart() {
    let desk = desk();
    desk.write("rows.csv", text(SWEEP) + &text(&format!("{SWEEP} --counts poisson")));
    let svg = drawn(&desk, "");
    assert!(svg.contains("C(3,4), counts binomial") && svg.contains("C(3,4), counts poisson"));
    desk.write("rows.csv", text(SWEEP) + &text(&format!("{SWEEP} --threshold 2")));
    assert!(drawn(&desk, "").contains("C(3,4), run 2"));
}

#[test]
fn a_run_that_overlaps_another_keeps_its_later_points() {
    let desk = desk();
    let joined = |second: &str| {
        let rows =
            format!("a,10,.3,.3,.3\na,20,.2,.2,.2\n{second},20,.4,.4,.4\n{second},30,.1,.1,.1");
        let rows = rows.replace('\n', ",x\n");
        desk.write("rows.csv", format!("label,molecules,ber,ber_low,ber_high,code\n{rows},x"));
        drawn(&desk, "")
    };
    assert_eq!(joined("a"), joined("\"a, run 2\""));
}

#[test]
fn a_published_curve_is_laid_over_in_any_form() {
    let desk = desk();
    desk.write("a.csv", "20,0.1\n100,1e-7\n");
    let plain = drawn(&desk, "--overlay a.csv --label Theirs");
    assert!(plain.contains(">Theirs<") && plain.contains(">−7<") && plain.contains(">100<"));
    for table in ["M;Theirs\r\n20;0,1\r\n100;1E-07\r\n", "M Theirs\n20 0.1\n60 0\n100 1e-7"] {
        desk.write("b.csv", table);
        assert_eq!(drawn(&desk, "--overlay b.csv"), plain, "{table}");
    }
}

#[test]
fn what_cannot_be_drawn_is_refused() {
    let desk = desk();
    desk.write("log.csv", "20,-1\n100,-7\n");
    desk.write("noise.csv", "noise_variance,ber\n20,0.1\n");
    desk.write("torn.csv", text(SWEEP) + "uncoded,unco");
    for (arguments, cause) in [
        ("rows.csv --overlay log.csv", "line 1: -1 is no error rate"),
        ("rows.csv --overlay noise.csv", "runs along noise_variance"),
        ("rows.csv --label x", "no --overlay"),
        ("rows.csv --figure x", "no figure \"x\""),
        ("torn.csv", "line 4"),
        ("log.csv", "no column code"),
    ] {
        assert_fails(&mut desk.mcvd(&format!("plot {arguments}")), 2, cause);
    }
    assert!(!desk.path("rows-plot.svg").exists());
}
