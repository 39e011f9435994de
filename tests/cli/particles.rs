//! Particles, and flow, decay and the transmitter in every command.

use serde_json::Value;

use crate::desk::{Desk, RUN};
use crate::run::{assert_fails, csv_rows, mcvd, number, rows};

const SMALL_BODY: &str = "--transmitter-radius 2um --particles 5000";

fn taps(rows: &[Value]) -> Vec<f64> {
    rows.iter().map(|row| number(row, "tap")).collect()
}

#[test]
fn the_particles_stand_beside_the_formula_of_their_channel() {
    let flags = "--drift 0.01mm/s,5,0 --half-life 2000ms --memory 5";
    let found = rows(&format!("particles --molecules 2e5 {flags}"));
    let expected = taps(&rows(&format!("channel {flags}")));
    assert_eq!((found.len(), &found[4]["index"]), (5, &5.into()));
    let stated = ["drift_x", "drift_y", "drift_z", "half_life"].map(|name| number(&found[0], name));
    assert_eq!(stated, [10.0, 5.0, 0.0, 2.0]);
    for (row, expected) in found.iter().zip(expected) {
        let (tap, error) = (number(row, "tap"), number(row, "standard_error"));
        assert_eq!(number(row, "formula"), expected);
        assert!((tap - expected).abs() < 4.0 * error);
        assert!((error - (tap * (1.0 - tap) / 2e5).sqrt()).abs() < 1e-15);
    }
}

#[test]
fn the_distance_from_the_formula_is_in_the_errors_that_the_formula_expects() {
    let command = "particles --molecules 200 --memory 1";
    let [tap, formula] = ["tap", "formula"].map(|name| number(&rows(command)[0], name));
    let apart = (tap - formula).abs() / (formula * (1.0 - formula) / 200.0).sqrt();
    let (table, notes) = Desk::with_study("").run(command);
    assert!((table + &notes).contains(&format!("tap 1, by {apart:.1} standard errors")));
}

#[test]
fn a_speed_has_the_fields_of_a_vector() {
    assert_eq!(rows("channel --drift 10")[0]["drift_x"], 10.0);
}

#[test]
fn taps_takes_the_output_in_every_format() {
    let desk = Desk::with_study("");
    for flags in [
        "",
        "--memory 1",
        "--memory 2 --drift 2",
        "--drift -3,4.5,0 --half-life 9 --transmitter-radius 1",
    ] {
        let command = format!("particles --molecules 1000 {flags}");
        for format in ["table", "csv", "json"] {
            desk.write("taps", desk.run(&format!("{command} --format {format}")).0);
            let read = desk.run("channel --taps taps --slot 0.3 --format json").0;
            assert_eq!(
                taps(&serde_json::from_str::<Vec<_>>(&read).unwrap()),
                taps(&rows(&command))
            );
        }
    }
}

#[test]
fn the_molecules_that_were_followed_are_not_those_of_a_link() {
    let desk = Desk::with_study("");
    desk.write("taps", desk.run("particles --molecules 1000 --format csv").0);
    let link = desk.run("ber uncoded --taps taps --words 100 --format csv").0;
    assert_eq!(csv_rows(&link)[0]["molecules"], "275");
}

#[test]
fn the_figure_names_the_formula_that_it_shows() {
    let desk = Desk::with_study("");
    for (flags, formula) in [
        ("--drift 5", ">Formula<"),
        ("--transmitter-radius 2", "Formula for a point transmitter"),
        ("--drift 1000", "Formula without flow"),
        ("--distance 8,12", "Formula, slot 0.3 s, distance 12 µm"),
    ] {
        desk.run(&format!("particles --molecules 1000 {flags} --plot taps.svg"));
        let svg = desk.read("taps.svg");
        assert!(svg.contains("Particles") && svg.contains(formula), "{flags}");
    }
}

#[test]
fn simulated_taps_are_those_of_the_command_and_come_with_one_warning() {
    let found = rows("particles --transmitter-radius 2 --molecules 5000");
    assert_eq!(taps(&rows(&format!("channel {SMALL_BODY}"))), taps(&found));
    let desk = Desk::with_study("");
    for command in
        ["channel", "isi ckm:3,4", "code --rate 1/5", "ber uncoded --molecules 50,60 --words 100"]
    {
        let (table, warnings) = desk.run(&format!("{command} {SMALL_BODY} --format csv"));
        assert_eq!(csv_rows(&table)[0]["particles"], "5000");
        assert_eq!(warnings.matches("come from 5000 particles").count(), 1, "{warnings}");
        assert_eq!(desk.run(&format!("{command} --drift 5 --half-life 1")).1, "");
    }
}

#[test]
fn a_row_runs_again_and_the_store_tells_channels_apart() {
    let study = |drift: &str| {
        format!(
            "codes = ['uncoded']\nwords = 2000\nmolecules = 30\ndrift = {drift}\nhalf-life = '2s'\n\
             transmitter_radius = 2\nparticles = 5e3"
        )
    };
    let desk = Desk::with_study(study("[-4, 3, 0]"));
    let row = &desk.results("")[0];
    let names = ["molecules", "words", "drift", "half_life", "transmitter_radius", "particles"];
    let flags = names.map(|name| format!("--{} {}", name.replace('_', "-"), row[name])).join(" ");
    let again = &rows(&format!("ber uncoded {flags}"))[0];
    assert_eq!(again["bit_errors"].to_string(), row["bit_errors"]);
    assert_eq!(desk.states(""), ["stored"]);
    desk.write("study.toml", study("4"));
    assert_eq!(desk.states(""), ["new"]);
    desk.write("study.toml", study("[1, 2]"));
    assert_fails(&mut desk.mcvd(RUN), 2, "line 4: drift");
}

#[test]
fn bad_input_is_refused_before_the_simulation() {
    for (arguments, cause) in [
        ("particles --molecules 0", "at least one"),
        ("particles --molecules 1e10", "the limit is 1000000000"),
        ("particles --threads 0", "threads is 0"),
        ("particles --molecules 1e9 --distance 10,4", "inside the receiver"),
        ("particles --molecules 1e9 --distance 10:60:1 --plot taps.svg", "51 curves"),
        ("particles --molecules 1e9 --plot taps.jpg", ".svg, .pdf or .png"),
        ("particles --step 0", "step is 0"),
        ("particles --step 1e-12", "steps a molecule"),
        ("particles --step 1um", "--step"),
        ("particles --diffusion 1e-30", "check the units"),
        ("channel --drift 1,2", "not one velocity"),
        ("channel --drift 1e300", "Péclet"),
        ("channel --drift 1m/s --transmitter-radius 5", "take a point transmitter"),
        ("channel --transmitter-radius 5 --particles 1e9 --distance 10,4", "inside the receiver"),
        ("isi uncoded --half-life 0", "half-life is 0"),
        ("ber uncoded --half-life -1", "negative"),
        ("ber uncoded --transmitter-radius -1", "negative"),
        ("ber uncoded --transmitter-radius 1 --particles 0", "particles is 0"),
        ("ber uncoded --taps taps.csv --half-life 1", "--half-life would have no effect"),
    ] {
        assert_fails(&mut mcvd(arguments), 2, cause);
    }
}
