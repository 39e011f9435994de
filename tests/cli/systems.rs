//! What differs between systems: names, paths in messages, and the call from MATLAB.

use crate::desk::Desk;
use crate::run::{assert_fails, bytes, csv_rows};

#[test]
fn a_request_runs_in_its_folder_with_its_text_unchanged() {
    let desk = Desk::with_study("");
    desk.write("there/mine.csv", "00\n11\n");
    let label = "--label=\"%OS%\" & $(id) \\ µ";
    let folder = desk.path("there").display().to_string();
    let texts = [&folder, "ber", label, "--words=10", "--format=csv", "file:mine.csv", ""];
    desk.write("request", texts.join("\0"));
    let printed = String::from_utf8(bytes(&mut desk.mcvd("--request request"))).unwrap();
    assert_eq!(csv_rows(&printed)[0]["label"], label["--label=".len()..]);

    desk.write("request", texts[..6].join("\0"));
    assert_fails(&mut desk.mcvd("--request request"), 2, "is cut short");
    desk.write("request", "missing\0code\0");
    assert_fails(&mut desk.mcvd("--request request"), 2, "cannot run in the folder missing");
    assert_fails(&mut desk.mcvd("--request none"), 2, "the request none cannot be read");
}

#[test]
fn a_message_names_a_path_as_it_was_given() {
    let desk = Desk::with_study("codes = ['file:missing.csv']");
    desk.write("folder.svg/kept", "");
    let whole = desk.path("").display().to_string();
    for (arguments, path) in [
        ("channel --plot missing/a.svg", "missing/a.svg"),
        ("channel --plot folder.svg", "folder.svg"),
        ("transmit 01 --out missing/a.csv", "missing/a.csv"),
        ("design --length 4 --message-bits 1 --out missing/a.csv", "missing/a.csv"),
        ("paper --out study.toml/out", "study.toml/out"),
        ("run study.toml", "missing.csv"),
    ] {
        let message = String::from_utf8(desk.mcvd(arguments).output().unwrap().stderr).unwrap();
        assert!(message.starts_with("error: ") && message.contains(path), "{message}");
        assert!(!message.contains(r"\\?\") && !message.contains(&whole), "{message}");
    }
}

#[cfg(windows)]
#[test]
fn a_stream_or_a_device_is_refused_before_the_work() {
    let desk = Desk::with_study("codes = ['uncoded']");
    assert_fails(&mut desk.mcvd("ber ckm:4,5 --plot ckm:4,5.pdf"), 1, "allows no ':' in a name");
    assert_fails(&mut desk.mcvd("run study.toml --out ckm:4,5"), 1, "allows no ':' in a name");
    assert_fails(&mut desk.mcvd("transmit 01 --out con.csv"), 1, "con.csv names a device");
}

#[cfg(windows)]
#[test]
fn drives_backslashes_and_capitals_name_the_same_file() {
    let desk = Desk::with_study("codes = ['file:codes\\Mine.csv']\nwords = 10");
    desk.write("codes/mine.csv", "00\r\n11\r\n");
    let mut command = desk.mcvd("run --out out");
    let output = command.arg(desk.path("STUDY.toml")).assert().success().get_output().clone();
    assert!(String::from_utf8(output.stderr).unwrap().contains(r"wrote out\report.html"));
    let spec = format!("file:{}", desk.path(r"codes\mine.csv").display());
    let printed = bytes(desk.mcvd("code --format csv").arg(&spec));
    assert_eq!(csv_rows(&String::from_utf8(printed).unwrap())[0]["code"], spec);
}

#[cfg(windows)]
#[test]
fn a_file_that_another_program_holds_is_named_and_kept() {
    use std::os::windows::fs::OpenOptionsExt;
    const FILE_SHARE_READ: u32 = 1;
    let desk = Desk::with_study("");
    desk.write("a.csv", "old");
    let mut options = std::fs::OpenOptions::new();
    let _as_excel =
        options.write(true).share_mode(FILE_SHARE_READ).open(desk.path("a.csv")).unwrap();
    assert_fails(&mut desk.mcvd("transmit 01 --out a.csv"), 1, "such as Excel");
    assert_eq!(desk.read("a.csv"), "old");
}
