use mcvd::limits;

use crate::read::{TAPS, assert_lines_refused, assert_refused, saved, taps};

#[test]
fn every_layout_gives_the_same_taps() {
    for text in [
        "0.25\n0.125\n0\n0.03125",
        "0.25,0.125,0,0.03125",
        "0.25 0.125\t0 3.125e-2\n",
        "0,25\n0,125\n0\n0,03125\n",
        "Anteil, gemessen\n2,5E-01\n1,25E-01\n0,0E+00\n3,125E-02\n",
        "0,25;\n0,125;\n0;\n0,03125;\n",
        "0,25;0,125;0;0,03125",
        "0,25 0,125 0 0,03125",
        "\"0,25\"\n\"0,125\"\n\"0\"\n\"0,03125\"\n",
        "\"0,25\",\"0,125\",0,\"0,03125\"",
        "Run 3, 2026-12-21\n\ntap\n0.25 # peak\n\n0.125\n0\n0.03125\n4 taps\nEND\n",
        "taps,0.25,0.125,0,0.03125",
        "1,2,3,4\n0.25,0.125,0,0.03125",
        "1,0.25\n2,0.125\n3,0\n4,0.03125\nTotal,0.40625\n",
        "1\t0,25\n2\t0,125\n3\t0\n4\t0,03125\n",
        ",0\n0,0.25\n1,0.125\n2,0\n3,0.03125\n",
        "tap,value\n1,0.25\n2,0.125\n3,0\n4,0.03125\n",
        "Slot,0.3\ntime (s),share\n0.3,0.25\n0.6,0.125\n0.9,0\n1.2,0.03125\n",
        "# time (s) tap error\n0.3 0.25 0.1\n0.6 0.125 0.1\n0.9 0 0.1\n1.2 0.03125 0.1\n",
        "tap,remark\n0.25,peak\n0.125,\n0,\n0.03125,\"two\nlines\"\n",
        "p = [0.25 0.125 ...\n 0 0.03125]';",
        "index,tap\n-,-\n1,0.25\n2,0.125\n3,0\n4,0.03125\n",
        "array([0.25, 0.125, 0., 0.03125],\n      dtype=float32)",
        "p = [0.25; 0.125; 0; 0.03125];",
        "array([0.25   , 0.125  ,\n       0.     , 0.03125])",
        "[0.25 0.125 0.\n 0.03125]",
        "[\n  0.25,\n  0.125,\n  0,\n  0.03125\n]",
    ] {
        assert_eq!(saved(taps, text), Ok(TAPS.to_vec()), "{text:?}");
    }
    assert_eq!(saved(taps, "time,value\n0.3,0.25\n"), Ok(vec![0.25]));
}

#[test]
fn what_is_wrong_or_unclear_is_refused_with_its_line() {
    assert_lines_refused(
        taps,
        &[
            ("tap\n0.2\n-0.01\n0.1\n", 3, "negative"),
            ("0.2\n−0.01\n", 2, "negative"),
            ("0.6\n0.3\n0.2\n0.1\n", 3, "sum to 1.2"),
            ("0.2\n0.1\nNaN\n", 3, "missing"),
            ("0.2\n0.1\n#DIV/0!\n", 3, "#DIV/0!"),
            ("0.2\n0.1\n<0.001\n", 3, "<0.001"),
            ("O.2\n0.1\n", 1, "O.2"),
            ("0.2\nlost\n0.1\n", 2, "among the rows"),
            ("0.2,lost,0.1", 1, "lost"),
            ("0.2,,0.1", 1, "empty"),
            ("0.5%\n0.2%\n", 1, "percentage"),
            ("0.5 %\n0.2 %\n", 1, "percentage"),
            ("index,tap\n1,0.2\n2,\n3,0.1\n", 3, "empty"),
            ("index,tap\n1,0.2\n2,0.1\n1,0.3\n", 4, "one slot apart"),
            ("index,tap\n2,0.2\n3,0.1\n", 2, "starts at 2"),
            ("n,p\n1,0.2\n3,0.1\n", 3, "one slot apart"),
            ("slot,tap\n0.3,0.2\n0.3,0.1\n0.4,0.3\n", 3, "one slot apart"),
            ("0.1 0.2\n0.2 0.1\n", 1, "which column"),
            ("1,2e-1\n2,5e-2\n", 1, "decimal comma"),
            ("slot,0.3\nfirst,0.2\nsecond,0.1\n", 1, "label"),
            ("tap,remark\n0.2,\"open\n0.1,x\n0.05,y\n", 2, "quote"),
            ("p =\n\n   1.0e-03 *\n\n    0.2344\n    0.0698\n", 3, "factor"),
            ("p = [0.2 0.1] / 2;", 1, "may change it"),
            ("p = 1e-3*[0.2 0.1];", 1, "may change it"),
            ("p = 1e-3 * [\n0.2\n0.1\n];", 1, "may change it"),
            ("p = 0.5 * np.array([0.2, 0.1])", 1, "may change it"),
            ("p = np.cumsum(\n[0.2, 0.1])", 2, "may change it"),
            ("p = np.array(\n[0.2, 0.1]\n) / 2", 3, "more follows"),
            ("about 0.2\n0.1\n", 1, "about"),
            ("tap\nsay 0.2\n0.1,\n", 3, "say 0.2"),
            ("0.3 s slot\n0.2\n0.1\n", 1, "not a number"),
            ("tap\n0.2\n\"\"\n0.1\n", 3, "missing value"),
            ("tap,error\n,0.02\n,0.01\n", 2, "tap is empty"),
            ("[0.2 0.1 ... 0.01]", 1, "left out"),
        ],
    );
    assert_refused(saved(taps, "tap (%)\n0.5\n0.2\n"), "mine: ", "percentages");
    assert_refused(saved(taps, "0\n0\n"), "mine: ", "nothing arrives");
}

#[test]
fn the_limit_on_taps_is_exact() {
    for tap in ["1e-6\n", "1e-6,"] {
        assert_eq!(saved(taps, tap.repeat(limits::TAPS)).unwrap().len(), limits::TAPS);
        assert_refused(saved(taps, tap.repeat(limits::TAPS + 1)), "mine: ", "100000");
    }
}
