//! `mcvd run`: the study file and the report.

use crate::desk::{Desk, RUN, untimed};
use crate::run::{CsvRow, assert_fails, csv_rows, text};

const STUDY: &str = "codes = ['uncoded', 'repetition:3']\nmolecules = '20:80:20'\nmemory = 6\n";
const ENDLESS: &str = "codes = ['uncoded']\nthreshold = 60\nwords = 1e15\n";

#[test]
fn a_study_gives_the_rows_of_ber_and_every_file() {
    let desk = Desk::with_study(STUDY);
    let mut rows = desk.results("");
    assert!(rows.iter_mut().all(|row| row.remove("figure").unwrap() == "ber"));
    let ber = text("ber uncoded repetition:3 --molecules 20:80:20 --memory 6 --format csv");
    assert_eq!(untimed(rows.clone()), untimed(csv_rows(&ber)));

    assert!(desk.read("out/report.html").contains(&desk.read("out/ber.svg")));
    assert!(desk.path("out/ber.pdf").exists() && desk.path("out/ber.png").exists());
    assert!(desk.read("out/table.tex").contains("1 & repetition:3 & $(3, 1)$"));
    assert!(desk.read("out/ber.tex").contains("y=repetition_3_ber"));
    let data = csv_rows(&desk.read("out/ber.dat").replace(' ', ","));
    assert_eq!((&data[1]["molecules"], &data[1]["uncoded_ber"]), (&"40".into(), &rows[1]["ber"]));
}

#[test]
fn a_scheduler_is_left_to_the_python_package() {
    let desk = Desk::with_study(STUDY);
    assert_fails(&mut desk.mcvd(&format!("{RUN} --scheduler ADDRESS")), 2, "mcvd[dask]");
    assert!(!desk.path("out").exists());
}

#[test]
fn the_ranking_marks_what_the_intervals_leave_open() {
    let twin = "[[curve]]\ncode = 'repetition:3'\nlabel = 'twin'\nseed = 2";
    let (ranking, _) = Desk::with_study(format!("{STUDY}{twin}")).run(RUN);
    let ranks = ranking.lines().skip(1).take(3).map(|line| line.split(' ').next().unwrap());
    assert_eq!(ranks.collect::<Vec<_>>(), ["1–2", "1–2", "3"], "{ranking}");
}

#[test]
fn the_molecules_needed_agree_with_a_fine_sweep() {
    let flags = "--memory 6 --method exact --precision 0.01 --molecules 40:100:1 --format csv";
    let fine = csv_rows(&text(&format!("ber repetition:3 {flags}")));
    let ber = |row: &CsvRow| row["ber"].parse::<f64>().unwrap();
    let targets: Vec<_> = fine.iter().skip(5).step_by(5).map(|row| 1.02 * ber(row)).collect();
    let desk = Desk::with_study(format!(
        "codes = 'repetition:3'\nmolecules = '40:120:20'\nmemory = 6\nmethod = 'exact'\n\
         precision = 0.01\ntarget_ber = {targets:?}"
    ));
    desk.run(RUN);
    let table = desk.read("out/table.tex");
    let row = table.lines().find(|line| line.starts_with("1 &")).unwrap();
    let needs: Vec<_> = row.split(" & ").skip(5).collect();
    assert_eq!(needs.len(), targets.len());
    for (need, target) in needs.into_iter().zip(targets) {
        let truth = 40 + fine.iter().position(|row| ber(row) <= target).unwrap();
        let numbers: Vec<usize> = need.split([' ', '(', ')']).flat_map(str::parse).collect();
        let (low, high) = (numbers[1], numbers[2]);
        assert!(low <= truth && truth <= high && high - low < 20, "{truth} against {need}");
    }
    let (ranking, _) = desk.run(&format!("{RUN} --target-ber 1e-30"));
    assert!(ranking.contains("over 120 (outside the sweep)"), "{ranking}");
}

#[test]
fn unequal_spending_is_warned_of() {
    for (budget, molecules, seconds) in
        [("peak", true, true), ("energy", false, true), ("energy-time", false, false)]
    {
        let desk = Desk::with_study(format!("{STUDY}budget = '{budget}'"));
        let (_, messages) = desk.run(RUN);
        assert_eq!(messages.contains("to 120 molecules (repetition:3)"), molecules, "{messages}");
        assert_eq!(messages.contains("to 0.9 seconds (repetition:3)"), seconds, "{messages}");
        assert_eq!(desk.read("out/report.html").contains("do not spend the same"), seconds);
    }
}

#[test]
fn a_label_stays_text_everywhere() {
    let label = r#"=<b>&"x",\a_1%"#;
    let desk = Desk::with_study(format!(
        "title = '<b>'\n{STUDY}[[curve]]\ncode = 'ckm:3,4'\nlabel = '{label}'"
    ));
    assert_eq!(desk.results("").last().unwrap()["label"], format!("'{label}"));
    assert!(!desk.read("out/report.html").contains("<b>"));
    assert!(desk.read("out/ber.svg").contains(r#">=&lt;b&gt;&amp;"x",\a_1%<"#));
    for file in ["out/table.tex", "out/ber.tex"] {
        assert!(desk.read(file).contains(r"\textbackslash{}a\_1\%"), "{file}");
    }
    desk.run("plot out/results.csv --out again.svg");
    assert_eq!(desk.read("again.svg"), desk.read("out/ber.svg"));
}

#[test]
fn a_study_reads_the_same_however_it_was_saved() {
    let text = "# µ\n[[curve]]\ncode = 'uncoded'\nlabel = 'größe'\nslot = '3e5µs'\n";
    let listing = |bytes: Vec<u8>| Desk::with_study(bytes).run(&format!("{RUN} --dry-run")).0;
    let plain = listing(text.into());
    assert!(plain.contains("größe"));
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    assert_eq!(listing(marked.encode_utf16().flat_map(u16::to_le_bytes).collect()), plain);
    assert_eq!(listing(marked.encode_utf16().flat_map(u16::to_be_bytes).collect()), plain);
    assert_eq!(listing(marked.into()), plain);
}

#[test]
fn paths_start_at_the_study() {
    let desk = Desk::with_study("");
    desk.write("deep/s.toml", "codes = ['file:mine.csv']\ntaps = 'taps.csv'\nmolecules = 20");
    desk.write("deep/mine.csv", "000\n101\n");
    desk.write("deep/taps.csv", "0.3\n0.1\n");
    let rows = csv_rows(&desk.run("run deep/s.toml --format csv").0);
    assert_eq!([&rows[0]["code"], &rows[0]["memory"]], ["file:mine.csv", "2"]);
    assert!(desk.path("s-report/report.html").exists());
}

#[test]
fn a_crowded_study_is_split_into_figures_that_plot_draws_again() {
    let desk = Desk::with_study(format!(
        "{}\nnoise_variance = '0:6:1'\nthreshold = 8\nwords = 100",
        STUDY.replace("20:80:20", "20:90:10")
    ));
    let rows = desk.results("");
    assert_eq!(rows.iter().filter(|row| row["figure"] == "ber-2").count(), 2 * 8);
    desk.run("plot out/results.csv --figure ber-2 --out again.svg");
    assert_eq!(desk.read("again.svg"), desk.read("out/ber-2.svg"));
    assert!(desk.read("again.svg").contains("Uncoded, noise variance 6"));
}

#[test]
fn a_dry_run_lists_the_points_and_writes_nothing() {
    let desk = Desk::with_study(format!("{ENDLESS}molecules = [100, 200]"));
    assert_eq!(desk.states(""), ["new", "new"]);
    assert!(!desk.path("out").exists());
}

#[test]
fn bad_input_is_refused_before_anything_is_made() {
    let desk = Desk::with_study(format!("{ENDLESS}budgit = 'energy'"));
    assert_fails(
        &mut desk.mcvd(RUN),
        2,
        "line 4: \"budgit\" is no key of a study; did you mean budget?",
    );
    assert_fails(&mut desk.mcvd("run missing.toml --out out"), 2, "missing.toml");
    assert!(!desk.path("out").exists());
}

#[test]
fn a_file_of_the_user_is_not_replaced() {
    let desk = Desk::with_study(ENDLESS);
    desk.write("out/table.tex", "mine");
    assert_fails(&mut desk.mcvd(RUN), 2, "table.tex, which no earlier run wrote");
    assert_eq!(desk.read("out/table.tex"), "mine");
}

#[test]
fn the_examples_have_every_family() {
    let listed =
        |name| csv_rows(&text(&format!("run examples/{name}.toml --dry-run --format csv")));
    let rows = ["families", "standard-codes", "contest"].map(listed).concat();
    assert!(rows.iter().any(|row| row["label"] == "best"));
    for family in mcvd::Code::families() {
        let name = family.pattern.split(':').next();
        assert!(rows.iter().any(|row| row["code"].split(':').next() == name), "{name:?}");
    }
    assert!(rows.iter().all(|row| row["budget"] == "energy-time"));
}
