use crate::run::{number, rows};

#[test]
fn the_default_channel_is_the_papers() {
    let taps = rows("channel");
    assert_eq!((taps.len(), &taps[0]["index"]), (40, &1.into()));
    assert!((number(&taps[0], "tap") - 0.234_407_19).abs() < 1e-8);
    assert!((number(&taps[39], "cumulative") - 0.454_405_188).abs() < 1e-9);
}

#[test]
fn units_change_nothing() {
    let with_units = "channel --slot 300ms --radius 5000nm --diffusion 79.4e-12m2/s";
    assert_eq!(rows(with_units), rows("channel"));
}

#[test]
fn isi_is_the_density_times_the_later_taps() {
    let taps: Vec<_> = rows("channel").iter().map(|t| number(t, "tap")).collect();
    let last = &rows("isi repetition:3")[2];
    assert_eq!(last["position"], 3);
    let later: f64 = taps[1..].iter().sum();
    assert!((number(last, "isi_word") - (taps[1] + taps[2]) / 2.0).abs() < 1e-12);
    assert!((number(last, "isi_stream") - later / 2.0).abs() < 1e-12);
}
