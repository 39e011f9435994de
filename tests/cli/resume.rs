//! `mcvd run`: what is kept, and what is computed again.

use crate::desk::{Desk, RUN, untimed};
use crate::run::assert_fails;

const STUDY: &str = "codes = ['uncoded']\nmolecules = [30, 40]\nmemory = 6\nmethod = 'sample'\n";

#[test]
fn an_added_code_costs_only_its_own_points() {
    let desk = Desk::with_study(STUDY);
    let before = desk.results("");
    desk.write("study.toml", STUDY.replace("'uncoded'", "'ckm:3,4', 'uncoded'"));
    assert_eq!(desk.states(""), ["new", "new", "stored", "stored"]);
    // Equal to the last digit of `seconds`, so they were not computed again.
    assert_eq!(desk.results("")[2..], before);
    assert_eq!(desk.states("--threads 1 --max-seconds 99"), ["stored"; 4]);
    assert_eq!(desk.states("--seed 2"), ["new"; 4]);
}

#[test]
fn a_tighter_precision_goes_on_to_the_counts_of_a_fresh_run() {
    let desk = Desk::with_study(STUDY);
    let loose = desk.results("");
    assert_eq!(desk.states("--precision 0.005"), ["started"; 2]);
    let tight = untimed(desk.results("--precision 0.005"));
    assert_eq!(tight, untimed(Desk::with_study(STUDY).results("--precision 0.005")));
    assert_ne!(tight[0]["words"], loose[0]["words"]);
    assert_eq!(desk.results(""), loose);
}

#[test]
fn a_changed_file_is_not_served_old_results() {
    let study = "codes = ['file:code.csv']\ntaps = 'taps.csv'\nmolecules = 20";
    let desk = Desk::with_study(study);
    let mut rates = Vec::new();
    for (code, taps) in [("00\n10", "0.3\n0.1"), ("00\n11", "0.3\n0.1"), ("00\n11", "0.3\n0.2")] {
        desk.write("code.csv", code);
        desk.write("taps.csv", taps);
        assert_eq!(desk.states(""), ["new"]);
        let rate = desk.results("")[0]["ber"].clone();
        assert!(!rates.contains(&rate));
        rates.push(rate);
    }
}

#[test]
fn a_store_of_a_newer_format_is_refused_by_name() {
    let desk = Desk::with_study(STUDY);
    desk.write("out/store.log", "mcvd store, format 7\n");
    assert_fails(&mut desk.mcvd(RUN), 2, "store.log has store format 7");
}

mod broken_runs {
    use std::fs;
    use std::process::{Child, Command, Stdio};
    use std::time::Duration;

    use super::*;

    const LONG: &str = "codes = ['uncoded']\nthreshold = 60\nmemory = 6\n";
    const PROGRAM: &str = env!("CARGO_BIN_EXE_mcvd");

    /// Ends a run that would go on for days, even if its test fails.
    struct Endless(Child);

    impl Drop for Endless {
        fn drop(&mut self) {
            let _ = self.0.kill().and_then(|()| self.0.wait());
        }
    }

    /// Starts a run of `words`, and returns once it has saved a checkpoint or has ended.
    fn started(desk: &Desk, words: u64) -> Endless {
        let saved = || fs::read_to_string(desk.path("out/store.log")).unwrap_or_default();
        let before = saved();
        let mut command = Command::new(PROGRAM);
        command.args(RUN.split(' ')).args(["--threads=1", &format!("--words={words}")]);
        command.current_dir(desk.path("")).stdout(Stdio::null()).stderr(Stdio::null());
        let mut run = Endless(command.spawn().unwrap());
        let is_new =
            |now: String| now != before && now.contains("checkpoint") && now.ends_with('\n');
        while !is_new(saved()) && run.0.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(10));
        }
        run
    }

    /// Breaks off a run, with more and more words until that happens within its point. Then the
    /// same command must end with the rows of an unbroken run.
    fn goes_on_after(stop: impl Fn(&mut Child), inspect: impl Fn(&Desk, Option<i32>)) {
        for words in (24..40).step_by(2).map(|power| 1 << power) {
            let (desk, flags) = (Desk::with_study(LONG), format!("--words {words}"));
            let mut run = started(&desk, words);
            if run.0.try_wait().unwrap().is_none() {
                stop(&mut run.0);
            }
            let status = run.0.wait().unwrap();
            if desk.states(&flags) == ["started"] {
                inspect(&desk, status.code());
                let unbroken = Desk::with_study(LONG).results(&flags);
                return assert_eq!(untimed(desk.results(&flags)), untimed(unbroken));
            }
        }
        panic!("no run was broken off");
    }

    #[cfg(unix)]
    #[test]
    fn ctrl_c_leaves_a_partial_report_and_loses_nothing() {
        let ctrl_c = |run: &mut Child| {
            Command::new("sh").args(["-c", &format!("kill -INT {}", run.id())]).status().unwrap();
        };
        goes_on_after(ctrl_c, |desk, status| {
            assert_eq!(status, Some(130));
            assert!(desk.read("out/report.html").contains("This run was interrupted"));
        });
    }

    #[test]
    fn a_kill_and_a_torn_line_leave_no_lock_and_no_wrong_count() {
        let kill = |run: &mut Child| drop(run.kill());
        goes_on_after(kill, |desk, _| {
            let store = desk.read("out/store.log");
            let torn = &store.lines().last().unwrap()[..60];
            desk.write("out/store.log", format!("{store}{torn}"));
        });
    }

    #[test]
    fn a_second_run_on_a_folder_is_refused() {
        let desk = Desk::with_study(LONG);
        let _first = started(&desk, 1 << 49);
        assert_fails(&mut desk.mcvd(RUN), 1, "another run is using out");
    }

    #[cfg(unix)]
    #[test]
    fn a_full_disk_stops_the_run_and_keeps_what_fitted() {
        let study = STUDY.replace("[30, 40]", "'30:49:1'");
        let desk = Desk::with_study(&study);
        // A limit on the size of files makes writes fail as a full disk does.
        let script = format!("trap '' XFSZ; ulimit -f 8; exec \"$0\" {RUN}");
        let mut cramped = assert_cmd::Command::new("sh");
        cramped.args(["-c", &script, PROGRAM]).current_dir(desk.path(""));
        assert_fails(&mut cramped, 1, "store.log");
        let states = desk.states("");
        assert!(states.contains(&"stored".into()) && states.contains(&"new".into()));
        assert!(!desk.path("out/report.html").exists());
        assert_eq!(untimed(desk.results("")), untimed(Desk::with_study(&study).results("")));
    }
}
