//! The paper's verdicts rival by rival, and under other receivers.

use crate::desk::Desk;
use crate::run::{CsvRow, csv_rows};

const QUICK: &str = "paper --out out --method sample --words 2000 --memory 4 --molecules 30,50 \
                     --noise-variance 800,900 --format csv";

fn having<'a>(rows: &'a [CsvRow], fields: &[(&str, &str)]) -> Vec<&'a CsvRow> {
    rows.iter().filter(|row| fields.iter().all(|(name, value)| row[*name] == *value)).collect()
}

#[test]
fn verdicts_go_rival_by_rival_and_one_threshold_is_that_of_the_papers_code() {
    let desk = Desk::with_study("");
    let (printed, told) = desk.run(QUICK);
    assert!(!told.contains("always reads 1"), "{told}");

    let results = csv_rows(&desk.read("out/results.csv"));
    let mut differs = false;
    for row in having(&results, &[("part", "ber-400ms-one-threshold")]) {
        let tuned = |code: &str| {
            let point = [("figure", "ber-400ms"), ("code", code), ("molecules", &row["molecules"])];
            &having(&results, &point)[0]["threshold"]
        };
        assert_eq!(&row["threshold"], tuned("ckm:4,5"));
        differs |= &row["threshold"] != tuned(&row["code"]);
    }
    assert!(differs);
    assert_eq!(
        having(&results, &[("part", "ber-400ms-adaptive"), ("receiver", "adaptive")]).len(),
        14
    );

    // The verdict on one rival follows from the intervals of the rows alone.
    let rivals = csv_rows(&desk.read("out/rivals.csv"));
    for (detection, part) in
        [("one-threshold", "ber-400ms-one-threshold"), ("adaptive", "ber-400ms-adaptive")]
    {
        let cases = having(&rivals, &[("claim", "lowest BER at 0.4 s"), ("detection", detection)]);
        assert_eq!(cases.len(), 6);
        for case in &cases[1..] {
            let curve = |label| having(&results, &[("part", part), ("label", label)]);
            let end = |row: &CsvRow, name: &str| row[name].parse::<f64>().unwrap();
            let own = [curve("C(4,5)"), curve("C(5,6)")].concat();
            let pairs: Vec<_> = own.into_iter().zip(curve(&case["rival"]).repeat(2)).collect();
            let wins = pairs.iter().all(|(a, b)| end(a, "ber_high") < end(b, "ber_low"));
            let loses = pairs.iter().any(|(a, b)| end(b, "ber_high") < end(a, "ber_low"));
            assert_eq!(
                (case["verdict"] == "holds", case["verdict"] == "does not hold"),
                (wins, loses)
            );
            assert_eq!(case["checked"] == "true", case["rival"].starts_with("Hamming"));
        }
    }

    let verdicts = csv_rows(&printed);
    assert!(printed.starts_with("claim,verdict,budget,refresh,says,measured,"));
    let first =
        having(&verdicts, &[("claim", "less ISI than Hamming and SOCC"), ("budget", "peak")]);
    let [plain, refreshed] = first[..] else { panic!("{first:?}") };
    assert_eq!(plain["verdict_isi_stream"], plain["verdict"]);
    assert_eq!(plain["verdict_isi_word"], refreshed["verdict"]);

    let states = csv_rows(&desk.run(&format!("{QUICK} --dry-run")).0);
    assert!(states.iter().all(|row| row["state"] == "stored"));
}
