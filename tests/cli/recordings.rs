//! Recordings as instruments and loggers save them.

use std::path::Path;
use std::process::Output;

use crate::desk::Desk;
use crate::run::mcvd;

const SENT: &str = include_str!("../inputs/recordings/sent.txt");
const PILOT: &str = include_str!("../inputs/recordings/pilot.txt");
/// Four samples a second.
const LEVELS: &str = include_str!("../inputs/recordings/colon-milliseconds.log");

/// What is wrong with a run, if it does not print the sent bits with a message that has `said`.
/// An empty `said` asks for no word about the file, and one that opens with "error" for a refusal.
fn fault(output: &Output, file: &str, said: &str) -> Option<String> {
    let (bits, notes) =
        (str::from_utf8(&output.stdout).unwrap(), String::from_utf8_lossy(&output.stderr));
    let is_right = match said.strip_prefix("error ") {
        Some(cause) => output.status.code() == Some(2) && notes.contains(cause),
        None if said.is_empty() => bits.trim() == SENT.trim() && !notes.contains(file),
        None => bits.trim() == SENT.trim() && notes.contains(said),
    };
    let is_right = is_right && !notes.contains("warning");
    (!is_right)
        .then(|| format!("wanted {said:?}; same bits: {}\n{notes}", bits.trim() == SENT.trim()))
}

fn assert_stored(cases: &[(&str, &str)]) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/inputs/recordings");
    let faults = cases.iter().filter_map(|(arguments, said)| {
        let pilot = if arguments.contains("--pilot") { "" } else { "--pilot pilot.txt" };
        let mut command = mcvd(&format!("trace {arguments} --slot 2 --slots 200 {pilot}"));
        let output = command.current_dir(&folder).output().unwrap();
        let file = arguments.split([' ', '#']).next().unwrap();
        Some(format!("{arguments}: {}", fault(&output, file, said)?))
    });
    let faults: String = faults.collect();
    assert!(faults.is_empty(), "{faults}");
}

/// Each case is a file's text, further flags, and what must be said.
fn assert_written(cases: &[(String, &str, &str)]) {
    let desk = Desk::with_study("");
    let faults = cases.iter().filter_map(|(text, flags, said)| {
        desk.write("mine", text);
        let arguments = format!("trace mine --slot 2 --slots 200 --pilot {} {flags}", PILOT.trim());
        let output = desk.mcvd(&arguments).output().unwrap();
        Some(format!("\n{text:.160}\n{flags}: {}", fault(&output, "mine", said)?))
    });
    let faults: String = faults.collect();
    assert!(faults.is_empty(), "{faults}");
}

/// The recording below `header`. Each `row` has its names in braces filled in.
fn file(header: &str, row: &str) -> String {
    file_with(header, |_| row)
}

fn file_with<'a>(header: &str, row: impl Fn(usize) -> &'a str) -> String {
    let levels =
        LEVELS.lines().map(|line| line.rsplit(' ').next().unwrap().parse::<f64>().unwrap());
    let line = |(index, level): (usize, f64)| {
        let (ms, seconds) = (250 * index, 0.25 * index as f64);
        let clock = format!("09:{:02}:{:02}", 15 + ms / 60_000, ms / 1000 % 60);
        let values = [
            ("{n}", index.to_string()),
            ("{s}", format!("{seconds:.2}")),
            ("{ms}", (52_000 + ms).to_string()),
            ("{days}", format!("{:.9}", 46_027.4 + seconds / 86_400.0)),
            ("{second}", clock.clone()),
            ("{clock}", format!("{clock}.{:03}", ms % 1000)),
            ("{milli}", format!("{:03}", ms % 1000)),
            ("{level}", level.to_string()),
            ("{volts}", format!("{:.2}", level / 50.0)),
            ("{comma}", format!("{:.2}", level / 7.0).replace('.', ",")),
            (
                "{ranged}",
                if level < 215.0 {
                    format!("{level}_uS/cm")
                } else {
                    format!("{}_mS/cm", level / 1e3)
                },
            ),
            ("{grouped}", grouped(level as usize * 9 / 2)),
            ("{over}", grouped(level as usize * 9)),
            ("{other}", (300 + index * index % 17).to_string()),
        ];
        values.iter().fold(row(index).to_owned(), |row, (name, value)| row.replace(name, value))
            + "\r\n"
    };
    header.to_owned() + &levels.enumerate().map(line).collect::<String>()
}

fn grouped(number: usize) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{thousands},{:03}", number % 1000),
    }
}

/// With `odd` in the place of one row in `period`.
fn file_but(header: &str, row: &str, period: usize, odd: &str) -> String {
    file_with(header, |index| if index % period == period / 2 { odd } else { row })
}

const EVEN: &str = "--sample-interval 250ms";

#[test]
fn the_stored_recordings_give_the_sent_bits() {
    assert_stored(&[
        ("two-clocks.xlsx", "column 2 \"Time (h:min:s)\" fits the pilot"),
        ("two-clocks.xlsx --time-column 2", "left out column 3 \"Time\""),
        ("two-quantities.log", "error --column Gas"),
        ("two-quantities.log --column Gas", "\"Light\""),
        ("unpadded-ms.csv", "7 was read as .007"),
        ("two-vectors.mat", ""),
        ("two-vectors.npz", ""),
        ("struct.mat", ""),
        ("two-vectors.mat#t,level", ""),
        ("scope-increment.csv", "from the header's \"Increment 2.500000e-01\""),
        ("labview.lvm", "error 2 \"Inlet\", 3 \"Outlet\""),
        ("labview.lvm --column Outlet", "Delta_X 0.25"),
        ("status-lines.log", "left out 5 lines"),
        ("cut-last-line.log", "left out 1 line that is no part of the table: line 1701 \"47\""),
        ("one-late-stamp.csv", "left out 1 sample out of order in time: line 602"),
        ("name-colon-value.log", ""),
        ("colon-milliseconds.log", ""),
        ("colon-milliseconds.log --pilot pilot-bit-first.csv", "left out column 2 \"time\""),
    ]);
}

#[test]
fn serial_monitors_and_terminals_give_the_sent_bits() {
    let putty = "=~=~=~=~=~= PuTTY log 2026.01.05 09:15:00 =~=~=~=~=~=\r\n";
    let labelled = "{clock} -> Gas: {level} ppm, Light: {other}";
    assert_written(&[
        (file("09:14:59.100 -> Sensor ready\n", "{clock} -> {level}"), "", ""),
        (file("", "{clock} -> {ms},{level}"), "", ""),
        (file("", "{clock} -> {level} {other}"), "--column 3", "left out column 4"),
        (
            file("09:14:59.100 -> gas,light\n", "{clock} -> {level},{other}"),
            "--column gas",
            "light",
        ),
        (file("", labelled), "", "error \"Gas (ppm)\""),
        (file_but("", labelled, 300, "{clock} -> Gas: 1"), "--column gas", "Light"),
        (
            file_but("", "{clock} -> {level}", 200, "{clock} -> Sending bit 1"),
            "",
            "left out 8 lines",
        ),
        (file_but("", "{clock} -> {volts}", 200, "{clock} -> ovf"), "", "left out 8 lines"),
        (
            file("", "{clock} -> Humidity: {other} %\tSensor 2: {volts} V"),
            "--column Sensor2",
            "Humidity",
        ),
        (
            file("", "sensor = {level}\t output = {other}"),
            "--column sensor --sample-interval 0.25",
            "output",
        ),
        (file("", "Time: {ms} ms\r\nValue: {level}\r\n-----"), "", "\"-----\""),
        (file("", "Time {ms} Gas {level} Light {other}"), "--column Gas", "Light"),
        (file("", "Gas {level}\r\nLight {other}"), EVEN, "error --column Gas"),
        (
            file("", "Gas {level}\r\nLight {other}"),
            "--sample-interval 0.25 --column Gas",
            "not of \"Gas\"",
        ),
        (file("Interval: 250 ms\r\n", "{volts}V"), "", "from the header's"),
        (file("", "{clock} -> pH: {comma}"), "", ""),
        (file("", "{clock} -> EC: {ranged}").replace('_', " "), "", ""),
        (file(&format!("{putty}99\r\n"), "{ms},{level}"), "", "\"99\""),
        (file(&format!("{putty}\0\u{fffd}x\0\r\n"), "{ms}\t{level}") + "\0\0\0", "", ""),
        (
            file("990000,200\n990250,201\n990500,199\n990750,200\nReady\n", "{ms},{level}"),
            "",
            "out of order",
        ),
        (file_but("ms,gas\n", "{ms},{level}", 400, "ms,gas\n{ms},{level}"), "", "left out 4 lines"),
        (file_but("", "{ms},{level}", 400, "{ms},1#9"), "", "left out 4 lines"),
        (file_but("", "{level}", 100, "Valve open\n{level}"), EVEN, "left out 17 lines"),
        (file_but("", "{ms} {level}", 400, "{level}"), "", "left out 4 lines"),
        (file("", "[2026-01-05 {clock}] {level}"), "", ""),
        (file("", "2026-01-05 {second}\t{level}"), "", ""),
        (file("", "2026-01-05 {clock}\t{ms},{level}"), "", ""),
        (file("", "2026-01-05 {second},{milli} INFO level={level}"), "", ""),
        (file("", "{\"t\": {s}, \"gas\": {level}}"), "", ""),
        (file("", "b'{level}\\r\\n'"), EVEN, ""),
        (file("", "({s}, {level})"), "", ""),
        (file("", "{ms}: {level}"), "", ""),
        (file("", "[{ms}] {level}"), "", ""),
        (file("", "Min:0,Max:1023,Gas:{level}"), EVEN, ""),
        (file_but("", "{level}", 8, "Received bit: 1\n{level}"), EVEN, "left out 212 lines"),
        (file("", "{ms},{level}").repeat(2), "", "error line 1701: time runs backwards"),
    ]);
}

#[test]
fn instruments_give_the_sent_bits() {
    let beside = |index| match index {
        0 => "Record Length,1.700000e+03,,{s},{volts},",
        1 => "Sample Interval,2.500000e-01,,{s},{volts},",
        4 => "Source,CH1,,{s},{volts},",
        _ => ",,,{s},{volts},",
    };
    let above = "Model,XYZ200\nPoint Format,Y,\nSample Interval,0.25,\nRecord Length,1700,\nLabel,,\nTIME,CH1\n";
    let two_rows = "Record Length,Analog:1700\nSample Interval,CH1:0.25\nSource,CH1\nSecond,Volt\n";
    let labview = "LabVIEW Measurement\t\nWriter_Version\t2\nDecimal_Separator\t,\nTime\t09:15:00,123\n\
        ***End_of_Header***\t\n\t\nChannels\t1\t\nSamples\t1700\t\nDate\t2026/01/05\t\n\
        X0\t0,0000E+0\t\nDelta_X\t0,250000\t\n***End_of_Header***\t\t\nX_Value\tVoltage\tComment\n";
    let segment = &labview[labview.find("\t\nChannels").unwrap()..];
    let meter = "Date,Time,Value,Unit,Temp,Unit\n";
    assert_written(&[
        (file_with("", beside), "", "left out columns 1, 2"),
        (file(above, "{s},{volts}"), "", "left out 2 lines"),
        (file(two_rows, "{s},{volts}"), "", "left out 2 lines"),
        (
            file("x-axis,1,2\nsecond,Volt,Volt\n-1.0E+00,,\n", "+{s}E+00,+{volts}E+00,{other}"),
            "--column 1",
            "column 3",
        ),
        (file("CH1V,t0 =-6.0e+01, tInc = 2.5e-01,\n", "{volts},,"), "", "tInc = 2.5e-01"),
        (
            file("X,CH1,Start,Increment,\nSequence,Volt,0,1e-3\n", "{n},{volts},"),
            EVEN,
            "not the header's",
        ),
        (
            file("Time,CH1,Start,Increment,\nSequence,Volt,0,0.25\n", "{n},{volts},"),
            "",
            "clocks disagree",
        ),
        (file("SampleRate,4,Hz\nFlow rate,5,ml/min\n", "{volts}"), "", "SampleRate"),
        (file("# Sample rate: 0.004 kHz\n# bit interval 2 s\n", "{volts}"), "", "Sample rate"),
        (file("Logging interval (ms);250\n\nNo;EC\n", "{n};{comma}"), "", "Logging interval"),
        (file("value,dt\n", "{level},0.25"), "", "dt 0.25"),
        (file(labview, "\t{comma}"), "", "Delta_X"),
        (file_but(labview, "\t{comma}", 100, &format!("{segment}\t{{comma}}")), "", "Delta_X"),
        (file("Hour,Minute,Second,Level\n", "{second},{level}").replace(':', ","), "", ""),
        (file(labview, "{s}\t{comma}").replace('.', ","), "", "left out"),
        (
            file(meter, "05/01/2026,{second} AM,{ranged},25.0,C").replace('_', ","),
            "",
            "the unit changes",
        ),
        (file("Time,pH,Temp\n", "{clock},{volts} pH,{other} °C"), "--column pH", "Temp"),
        (file("Datum;Zeit;Leitwert\n", "05.01.2026;{second};{comma}") + "Mean;;30,1\n", "", "Mean"),
        (file("", "{comma}"), EVEN, ""),
        (file_but("Time,pH\n", "{clock},{volts}", 300, "{clock},----"), "", "left out 6 lines"),
        (file_but("Time,Event,pH\n", "{s},,{volts}", 300, "{s},inject,{volts}"), "", "\"Event\""),
        (
            file("time,sensor,value\n", "{s},gas,{level}\n{s},light,{other}"),
            "",
            "error --column gas",
        ),
        (
            file("time,channel,value\n", "{s},0,{other}\n{s},1,{level}"),
            "--column 1",
            "not of \"1\"",
        ),
    ]);
}

#[test]
fn the_true_clock_is_found_among_several() {
    let uneven = |header, row| file_but(header, row, 11, "");
    assert_written(&[
        (file(",time,level\n", "{n},2026-01-05 {clock}000-05:00,{level}"), "", ""),
        (file(",0\n", "{n},{level}"), EVEN, ""),
        (file("time,level\n", "0 days {clock},{level}"), "", ""),
        (file("Timestamp,Level\n", "2026-01-05T{clock}Z,{level}"), "", ""),
        (file("Time,Level\n", "{days},{level}"), "", "taken to be in d"),
        (file("Time (s),Time (ms),Clock,Level\n", "{s},{ms},{second},{level}"), "", ""),
        (
            file("Time,Elapsed,Level\n", "{n},{s},{level}"),
            "",
            "column 2 \"Elapsed\" fits the pilot",
        ),
        (file("Time,Clock,Level\n", "0,{clock},{level}"), "", ""),
        (uneven("a,b,Level\n", "{other},{s},{level}"), "--time-column b --column Level", "\"a\""),
        (
            file("Time,Level\n", "{s},{level}"),
            "--time-column Clock",
            "error as in --time-column Time",
        ),
    ]);
}

#[test]
fn a_comma_for_thousands_is_no_decimal_mark() {
    assert_written(&[
        (file("", "{clock} -> Gas: {grouped} ppm"), "", ""),
        (file("", "{clock} -> Gas: {over} ppm"), "", ""),
        (file("", "{clock} -> Gas: {grouped} ppm, Light: {other}"), "--column Gas", "Light"),
        (file("", "{clock} -> Gas: {grouped} ppm, Supply: {volts} V"), "--column Gas", "Supply"),
        (file("time\tgas\n", "{s}\t{grouped}"), "", "is read as"),
        (file("", "{s}\t{grouped}"), "", "is read as"),
        (file("time,gas\n", "{s},\"{grouped}\""), "", "is read as"),
    ]);
}

#[test]
fn two_quantities_are_never_one_signal() {
    let slow = |header, gas, both| file_but(header, gas, 20, both);
    let named = slow("time,sensor,value\n", "{s},gas,{level}", "{s},gas,{level}\n{s},temp,25");
    let by_unit = file("time,value,unit\n", "{s},{level},ppm\n{s},{other},lux");
    let in_turn = file("time,sensor,value\n", "{s},gas,{level}") + &file("", "{s},light,{other}");
    assert_written(&[
        (named.clone(), "", "error --column gas"),
        (named, "--column gas", "not of \"gas\""),
        (by_unit.clone(), "", "error --column ppm"),
        (by_unit, "--column ppm", "not of \"ppm\""),
        (in_turn.clone(), "", "error --column gas"),
        (in_turn, "--column gas", "not of \"gas\""),
        (slow("", "{s},{level},ppm", "{s},{level},ppm\n{s},25,C"), "", "error --column ppm"),
        (
            slow("time,sensor,value\n", "{s},1,{level}", "{s},1,{level}\n{s},2,25"),
            "--column 1",
            "not of \"1\"",
        ),
    ]);
}
