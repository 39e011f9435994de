use serde_json::Value;

use crate::desk::Desk;
use crate::run::{assert_fails, csv_rows, number, text};

const TRACE: &str = "trace run.txt --slot 0.5 --pilot pilot.txt --slots 120";
const INTERVAL: f64 = 0.1;

/// Numbers from 0 to 1.
fn uniform(mut state: u64) -> impl Iterator<Item = f64> {
    std::iter::repeat_with(move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 40) as f64 / f64::from(1 << 24)
    })
}

fn bits(count: usize) -> String {
    uniform(5).take(count).map(|value| if value < 0.5 { '0' } else { '1' }).collect()
}

/// A lagging sensor whose gain doubles and whose baseline climbs. A slot is 0.51 s, from 3 s on.
/// Every 41st sample is missing, and so are three in a row.
fn samples(sent: &str) -> Vec<(f64, Option<f64>)> {
    let mut level = 0.0;
    let sample = |(index, noise): (u32, f64)| {
        let time = INTERVAL * f64::from(index);
        let is_on =
            time >= 3.0 && sent.as_bytes().get(((time - 3.0) / 0.51) as usize) == Some(&b'1');
        level += 0.2 * (f64::from(is_on) - level);
        let value = 200.0 + time + 100.0 * (1.0 + time / 60.0) * (level + 0.2 * noise);
        (time, (index % 41 != 40 && !(300..303).contains(&index)).then_some(value))
    };
    (0..700).zip(uniform(1)).map(sample).collect()
}

fn lines(sent: &str, line: impl Fn(f64, String) -> String) -> String {
    let cell = |value: Option<f64>| value.map_or(String::new(), |value| format!("{value:.2}"));
    samples(sent).into_iter().map(|(time, value)| line(time, cell(value))).collect()
}

fn desk_for(sent: &str) -> Desk {
    let desk = Desk::with_study("");
    desk.write("run.txt", lines(sent, |time, value| format!("{time:.1},{value}\n")));
    desk.write("pilot.txt", &sent[..40]);
    desk.write("sent.txt", sent);
    desk
}

fn json(desk: &Desk, arguments: &str) -> Vec<Value> {
    serde_json::from_str(&desk.run(&format!("{arguments} --format json")).0).unwrap()
}

#[test]
fn standard_output_holds_the_bits_alone() {
    let sent = bits(120);
    let desk = desk_for(&sent);
    let (output, notes) = desk.run(&format!("{TRACE} --truth sent.txt"));
    assert_eq!(output, format!("{sent}\n"));
    assert!(notes.contains("errors: 0 of 80 bits") && !notes.contains("warning"), "{notes}");
    assert_eq!(desk.run(&format!("{TRACE} --quiet")), (output, String::new()));
}

#[test]
fn every_layout_gives_the_same_bits_and_slot() {
    let sent = bits(120);
    let desk = desk_for(&sent);
    let all = |line: fn(f64, String) -> String| lines(&sent, line);
    let clock = |time: f64, value| {
        let (hour, time) =
            if time < 30.0 { ("23:59", time + 30.0) } else { ("00:00", time - 30.0) };
        let minutes = if time < 60.0 { hour } else { "00:01" };
        format!("2026-01-05 {minutes}:{:04.1},{value}\n", time % 60.0)
    };
    let stopwatch = |time: f64, value| {
        let tenths = (10.0 * (time + 3570.0)).round() as u32 % 36_000;
        format!("{:02}:{:02}.{},{value}\n", tenths / 600, tenths / 10 % 60, tenths % 10)
    };
    let untimed = "--sample-interval 100ms";
    for (contents, flags) in [
        (all(|time, value| format!("{:.0}\t{value}\r\n", 23042.0 + 1e3 * time)) + "END\r\n", ""),
        (all(|time, value| format!("{:.0},{value}\n", 1e3 * time)), "--time-unit ms"),
        (all(|time, value| format!("{:.1},{value}\n", 1.7e9 + time)), ""),
        (all(|time, value| format!("{time:.1};{value}\n").replace('.', ",")), ""),
        ("Run 4\n\nv,time (min)\n".to_owned() + &all(|at, it| format!("{it},{}\n", at / 60.0)), ""),
        ("t,pH,T\n".to_owned() + &all(|at, it| format!("{at},{it},{}\n", at.sin())), "--column ph"),
        (all(|time, value| format!("{time},{},{value}\n", time.sin())), "--column 3"),
        (all(clock), ""),
        (all(stopwatch), ""),
        ("v,Time (h)\n".to_owned() + &all(|at, it| format!("{it},{}\n", at / 3600.0)), ""),
        ("n,uS\n".to_owned() + &all(|time, it| format!("{:.0},{it}\n", time / INTERVAL)), untimed),
        (all(|time, value| format!("{},{value}\n", (time + 0.01).floor())), "--time-unit s"),
        (all(|_, value| value + "\n"), untimed),
        (all(|time, value| value + if time % 2.0 < 0.05 { "\n# mark\n" } else { "\n" }), untimed),
        (all(|_, value| value + ","), untimed),
        (",v\n".to_owned() + &all(|time, it| format!("{:.0},{it}\n", time / INTERVAL)), untimed),
        (all(|time, _| format!("{time:.1},")) + "\n" + &all(|_, value| value + ","), ""),
    ] {
        desk.write("run.txt", &contents);
        let rows = json(&desk, &format!("{TRACE} {flags} --truth sent.txt --summary"));
        assert_eq!(number(&rows[0], "bit_errors"), 0.0, "{contents:.60}");
        assert!((number(&rows[0], "true_slot") - 0.51).abs() < 5e-4, "{contents:.60}: {}", rows[0]);
    }
}

#[test]
fn a_pilot_may_be_laid_out_in_many_ways() {
    let sent = bits(120);
    let desk = desk_for(&sent);
    let each = |cell: fn(usize, char) -> String| -> String {
        sent[..40].char_indices().map(|(index, bit)| cell(index, bit)).collect()
    };
    for pilot in [
        each(|index, bit| format!("{bit}{}", if index % 16 == 15 { "\n" } else { " " })),
        each(|_, bit| format!("{bit},")),
        each(|_, bit| format!("{bit}.0e+00\r\n")),
        "index,bit\n".to_owned() + &each(|index, bit| format!("{index},{bit}\n")),
    ] {
        desk.write("pilot.txt", &pilot);
        let rows = json(&desk, &format!("{TRACE} --truth sent.txt --summary"));
        assert_eq!([number(&rows[0], "pilot_bits"), number(&rows[0], "bit_errors")], [40.0, 0.0]);
    }
    assert_eq!(desk.run(&TRACE.replace("pilot.txt", &sent[..40])).0.trim(), sent);
}

#[test]
fn the_truth_only_counts() {
    let sent = bits(120);
    let desk = desk_for(&sent);
    let flipped = sent[100..].replace('0', "x").replace('1', "0").replace('x', "1");
    desk.write("false.txt", format!("{}{flipped}", &sent[..100]));
    let (output, notes) = desk.run(&format!("{TRACE} --truth false.txt --format csv"));
    assert!(notes.contains("errors: 20 of 80"), "{notes}");
    let mut rows = csv_rows(&output);
    assert_ne!(rows[119]["truth"], rows[119]["bit"]);
    rows.iter_mut().for_each(|row| drop(row.remove("truth")));
    assert_eq!(rows, csv_rows(&desk.run(&format!("{TRACE} --format csv")).0));
    assert_eq!(
        [&rows[39]["pilot"], &rows[40]["pilot"], &rows[40]["index"]],
        ["true", "false", "41"]
    );
}

#[test]
fn a_code_gives_messages() {
    let messages = bits(48);
    let desk = desk_for(&text(&format!("encode ckm:4,5 {messages}")).replace('\n', ""));
    desk.write("messages.txt", &messages);
    let (output, notes) = desk.run(&format!("{TRACE} --code ckm:4,5 --truth messages.txt"));
    assert_eq!((output.lines().count(), output.replace('\n', "")), (12, messages.clone()));
    assert!(notes.contains("0 of 32 message bits"), "{notes}");
    let rows = json(&desk, &format!("{TRACE} --code ckm:4,5"));
    assert_eq!((&rows[119]["message"], &rows[119]["word"]), (&messages[44..].into(), &12.into()));
}

#[test]
fn saved_taps_bring_their_molecules_and_noise_to_ber_and_design() {
    let desk = desk_for(&bits(120));
    let found = json(&desk, &format!("{TRACE} --save-taps taps.csv --summary")).remove(0);
    let ber = "ber ckm:3,4 --taps taps.csv --words 100";
    let design = "design --length 4 --message-bits 1 --steps 20 --out code.csv --taps taps.csv";
    for command in [ber, design] {
        let row = json(&desk, command).remove(0);
        for field in ["molecules", "noise_variance"] {
            assert_eq!(number(&row, field), number(&found, field), "{command}");
        }
    }
    let row = json(&desk, &format!("{ber} --slot 0.5 --noise-variance 3")).remove(0);
    assert_eq!(number(&row, "noise_variance"), 3.0);
    desk.write("taps.csv", desk.read("taps.csv").replace(",1\n", ",2\n"));
    assert_fails(&mut desk.mcvd(ber), 2, "trace_format is 2");
}

#[test]
fn the_figure_shows_each_decision() {
    let sent = bits(120);
    let desk = desk_for(&sent);
    desk.run(&format!("{TRACE} --plot run.svg"));
    let svg = desk.read("run.svg");
    let texts = svg.lines().filter_map(|line| line.strip_suffix("</text>")?.rsplit('>').next());
    let texts: String = texts.collect();
    assert!(texts.contains(&sent[..60]) && texts.contains(&sent[60..]), "{texts}");
    assert!(texts.contains("Fitted signal") && !svg.contains("NaN"));
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let sent = bits(120);
    let desk = desk_for(&sent);
    let fails =
        |flags: &str, cause| assert_fails(&mut desk.mcvd(&format!("{TRACE} {flags}")), 2, cause);
    fails("--time-unit days", "--time-unit");
    fails("--sample-interval 0", "above 0");
    fails("--column 7", "no column \"7\"");
    fails("--sheet A", "no sheets");
    fails("--truth pilot.txt", "needs all 120");
    fails("--code hamming:7,4", "not whole words");
    fails("--save-taps taps.xlsx", "is written as CSV");
    fails("--save-taps run.txt", "would replace");
    desk.write("pilot.txt", sent[..40].chars().rev().collect::<String>());
    fails("", "the pilot does not fit the recording");
    desk.write("pilot.txt", "bit\n\"\"\n1\n0\n");
    fails("", "missing value");
    desk.write("pilot.txt", "0110\n0120\n");
    fails("", "pilot.txt, line 2");
    desk.write("pilot.txt", &sent[..40]);
    let recording = desk.read("run.txt");
    desk.write("run.txt", recording.repeat(2));
    fails("", "line 701: time runs backwards");
    desk.write("run.txt", lines(&sent, |time, value| format!("{time},{value},{}\n", time.sin())));
    fails("", "--column");
}
