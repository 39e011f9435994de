//! Recordings whose times and signal are variables of their own.

use crate::desk::Desk;

const TRACE: &str = "--slot 2 --pilot pilot.txt --slots 200 --truth sent.txt";

fn desk_with(names: &[&str]) -> Desk {
    let desk = Desk::with_study("");
    for name in names.iter().chain(&["pilot.txt", "sent.txt"]) {
        let path = format!("{}/tests/inputs/recordings/{name}", env!("CARGO_MANIFEST_DIR"));
        desk.write(name, std::fs::read(path).unwrap());
    }
    desk
}

/// A MAT-file of version 4 with these row vectors.
fn mat4(variables: &[(&str, &[f64])]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for (name, values) in variables {
        let header = [0, 1, values.len() as u32, 0, name.len() as u32 + 1];
        bytes.extend(header.into_iter().flat_map(u32::to_le_bytes));
        bytes.extend(name.bytes().chain([0]));
        bytes.extend(values.iter().flat_map(|value| value.to_le_bytes()));
    }
    bytes
}

#[test]
fn vectors_of_one_length_are_one_recording() {
    for name in ["two-vectors.mat", "two-vectors.npz", "struct.mat"] {
        let (_, said) = desk_with(&[name]).run(&format!("trace {name} {TRACE}"));
        assert!(said.contains("errors: 0 of"), "{name}: {said}");
    }
}

#[test]
fn a_sample_rate_beside_the_signal_is_used_and_shorter_vectors_are_named() {
    let desk = desk_with(&[]);
    let sent = desk.read("sent.txt");
    let bits: Vec<_> = sent.chars().filter_map(|bit| bit.to_digit(2)).map(f64::from).collect();
    let pulses =
        bits.iter().flat_map(|bit| [0.2, 1.0, 0.8, 0.5, 0.3, 0.2, 0.1, 0.1].map(|it| it * bit));
    let quiet = [0.0; 40].into_iter();
    let level = quiet.clone().chain(pulses).chain(quiet).zip(0u32..);
    let level: Vec<_> = level.map(|(it, at)| it + f64::from(at * at % 13) / 200.0).collect();
    let times: Vec<_> = (0..level.len()).map(|at| at as f64 / 4.0).collect();
    desk.write("rate.mat", mat4(&[("O2", &level), ("fs", &[4.0]), ("rate", &[0.5])]));
    desk.write("all.mat", mat4(&[("bits", &bits), ("O2", &level), ("t", &times)]));
    for (name, left) in
        [("rate.mat", "\"fs\" = 4, \"rate\" = 0.5"), ("all.mat", "\"bits\" (1×200)")]
    {
        let (_, said) = desk.run(&format!("trace {name} {TRACE}"));
        assert!(said.contains("errors: 0 of") && said.contains(left), "{name}: {said}");
    }
}
