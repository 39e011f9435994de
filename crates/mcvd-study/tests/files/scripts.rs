//! Matrices in scripts and among other variables.

use mcvd_study::read_code;

use crate::heard::heard;
use crate::matrices::{G, H, assert_hamming, read, written};
use crate::read::{assert_refused, samples};

const P: &str = "P = [1 0 1; 1 1 1; 1 1 0; 0 1 1];\n";
const NUMPY_P: &str = "import numpy as np\nP = np.array([[1,0,1], [1,1,1], [1,1,0], [0,1,1]])\n";

#[test]
fn a_script_gives_the_matrix_that_is_meant() {
    let [g, h] = [&G[..], &H].map(|rows| written(rows, " ", "; ...\n"));
    let matlab = format!(
        "clear all; clc\n% G = [1 1];\n%{{\nH = [1 0];\n%}}\ng = [1 0 1 1]; G = [{g}];\nH = [{h}];\n\
         S = mod(G*H', 2);\nif size(G, 1) == 4, disp('ok'), end\n"
    );
    let [g, h] = [&G[..], &H].map(|rows| written(rows, ",", "],\n["));
    let python = format!("G = np.array([[{g}]])\nH = np.array(\n[[{h}]]\n)\nprint(G @ H.T % 2)\n");
    let shown =
        format!("G =\n\n{}\n\nH =\n\n{}\n", written(&G, "  ", "\n"), written(&H, "  ", "\n"));
    let json = format!("{{\"n\": 7, \"G\": [[{g}]], \"H\": [[{h}]]}}");
    for text in [&matlab, &python, &shown, &json] {
        assert_hamming("linear:mine", text, "note: mine: read G");
        assert_hamming("checks:mine", text, "note: mine: read H");
        assert_hamming("checks:mine#H", text, "");
    }
    assert_refused(read("file:mine", &matlab).0, "mine", "linear:");
    assert_refused(read("linear:mine#K", &matlab).0, "mine: ", "no variable \"K\"");
    let (dual, remarks) = read("linear:mine", &format!("H = [[{h}]]"));
    assert!(dual.unwrap().len() == 8 && remarks.contains("warning") && remarks.contains("checks:"));
    for (text, line, cause) in [
        ("[H, G] = hammgen(3);", 1, "G is computed"),
        ("G = [1 0 1; 0 1 1];\nG(1, 2) = 1;", 2, "G is changed"),
        ("G = np.array([[1, 0, 3]])\nG %= 2", 2, "G is changed"),
        ("H = [1 1 1];\nG = 1 - [1 0 1];", 2, "G is computed"),
        ("G = [1 0 2; 0 1 1];", 1, "not a bit"),
        ("A = [1 0 1];\nB = [1 1 1];", 2, "choose one of A, B"),
    ] {
        assert_refused(read("linear:mine", text).0, &format!("mine, line {line}: "), cause);
    }
    let stacked = format!("# G\n{}\n# H\n{}", written(&G, " ", "\n"), written(&H, " ", "\n"));
    assert!(read("checks:mine", &stacked).1.contains("a gap parts the rows above line 7"));
    assert_refused(read("linear:mine", "3 4\n1 0 1 1\n0 1 1 0").0, "mine: ", "2 rows of 4 bits");
}

#[test]
fn blocks_are_joined_and_transposed() {
    for (text, rest) in [
        (P, "G = [eye(4) P]; H = [P' eye(3)];"),
        (P, "n = 7; k = 4;\nI = eye(k);\nG = [I, P]\nH = [P.', eye(n - k)]"),
        (P, "G = horzcat(eye(4), P); H = transpose([P; eye(3)]);"),
        (P, "G1 = eye(4); G = cat(2, G1, P);\nH1 = P'; H2 = eye(3); H = [H1 ...\n H2];"),
        (NUMPY_P, "G = np.hstack((np.eye(4, dtype=int), P))\nH = np.hstack([P.T, np.eye(3)])"),
        (
            NUMPY_P,
            "G = np.concatenate((np.identity(4), P), axis=1)\nH = np.vstack((P, np.eye(3))).T",
        ),
    ] {
        assert_hamming("linear:mine", &format!("{text}{rest}"), "read G");
        assert_hamming("checks:mine", &format!("{text}{rest}"), "read H");
    }
    assert_hamming("linear:mine", "G = [eye(4) [1 0 1; 1 1 1; 1 1 0; 0 1 1]];", "");
    assert_hamming("checks:mine", "H = [1 0 1; 1 1 1; 1 1 0; 0 1 1; 1 0 0; 0 1 0; 0 0 1]';", "");
    let halves = "H1 = [1 1 1 0; 0 1 1 1; 1 1 0 1];\nh = [H1 eye(3)];";
    assert_hamming("checks:mine", halves, "read h");
}

#[test]
fn neither_a_block_nor_an_earlier_value_passes_for_the_matrix() {
    let g = format!("G = [{}];\n", written(&G, " ", "; "));
    let numpy = format!("G = np.array([[{}]])\n", written(&G, ",", "],["));
    for (text, rest, cause) in [
        (P, "G = [fliplr(eye(4)) P];", "G is computed"),
        (P, "G = mod([eye(4) P] * 3, 2);", "G is computed"),
        (P, "P(1, 1) = 0;\nG = [eye(4) P];", "G is computed"),
        (P, "G = [eye(3) P];", "G is computed"),
        ("G1 = [1 0 1; 0 1 1];\n", "M = [G1 rand(2)];", "G1 is a block of M"),
        (&g, "G = [G mod(sum(G, 2), 2)];", "G is changed"),
        (&g, "G(:, 7) = [];", "G is changed"),
        (&g, "if short, G(4, :) = []; end", "G is changed"),
        (&g, "for i = 1:4 G(i, 1) = 0; end", "G is changed"),
        (&g, "[H, G] = hammgen(3);", "G is changed"),
        (&numpy, "G[0, 1] = 1", "G is changed"),
        (&numpy, "G = G[:, ::-1]", "G is changed"),
        ("G = [[1, 0, 1]]\n", "import os\nG.append([0, 1, 1])", "G is changed"),
    ] {
        assert_refused(read("linear:mine", &format!("{text}{rest}")).0, "mine", cause);
    }
    let part = format!("{g}A = G(1:2, :);\nB = G(:, 5:7)';");
    assert_hamming("linear:mine", &part, "read G");
}

#[test]
fn the_arrays_of_c_and_of_octaves_save_are_read() {
    let [g, h] = [&G[..], &H].map(|rows| written(rows, ", ", "},\n  {"));
    let c = format!(
        "#include <stdint.h>\n/* G = [I P] */\nstatic const uint8_t G[4][7] = {{\n  {{{g}}}\n}};\n\
         int main(void) {{\n  int H[][7] = {{{{{h}}}}}; // checks\n  return 0;\n}}\n"
    );
    let saved = |name, rows: &[&str]| {
        let (height, rows) = (rows.len(), written(rows, " ", "\n "));
        format!("# name: {name}\n# type: matrix\n# rows: {height}\n# columns: 7\n {rows}\n\n\n")
    };
    let octave = "# Created by Octave 8.4.0\n# name: n\n# type: scalar\n7\n\n\n".to_owned();
    for text in [c, octave.clone() + &saved("G", &G) + &saved("H", &H)] {
        assert_hamming("linear:mine", &text, "read G");
        assert_hamming("checks:mine", &text, "read H");
    }
    assert_hamming("linear:mine", &(octave + &saved("A", &G)), "");
    let flat = format!("int G[4][7] = {{{}}};", written(&G, ",", ","));
    assert_refused(read("linear:mine", &flat).0, "mine", "in braces");
}

#[test]
fn a_struct_gives_either_matrix() {
    let [g, h] = [&G[..], &H].map(|rows| written(rows, " ", "; "));
    let script = format!("code.n = 7;\ncode.G = [{g}];\ncode.H = [{h}];");
    for (spec, field) in [("linear", "read code.G"), ("checks", "read code.H")] {
        assert_hamming(&format!("{spec}:mine"), &script, field);
        for name in ["hamming.mat", "hamming.mat#code"] {
            let (code, remarks) = heard(|| read_code(&format!("{spec}:{name}"), &samples()));
            assert_eq!(code.map(|it| (it.message_bits(), it.distance())).unwrap(), (4, 3));
            assert!(remarks.contains(field) && !remarks.contains("warning"), "{remarks}");
        }
    }
}

#[test]
fn a_matrix_named_like_the_other_gets_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let save = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    for name in ["H.csv", "ldpc_H.csv", "parity-check.txt", "G.csv", "my generator.txt", "GH.csv"] {
        save(name, &written(&H, ",", "\n"));
    }
    save("H.m", &format!("G = [{}];", written(&G, " ", "; ")));
    save("both.m", &format!("G = [{}];\nH = [{}];", written(&G, " ", ";"), written(&H, " ", ";")));
    for name in ["hamming.mat", "only-checks.mat"] {
        std::fs::copy(samples().join(name), folder.path().join(name)).unwrap();
    }
    for (spec, other) in [
        ("linear:H.csv", "checks:H.csv"),
        ("linear:ldpc_H.csv", "checks:"),
        ("linear:parity-check.txt", "checks:"),
        ("linear:both.m#H", "checks:"),
        ("linear:only-checks.mat", "checks:"),
        ("linear:hamming.mat#code.H", "checks:"),
        ("checks:G.csv", "linear:G.csv"),
        ("checks:my generator.txt", "linear:"),
        ("checks:H.m", "linear:"),
        ("checks:hamming.mat#code.G", "linear:"),
        ("checks:H.csv", ""),
        ("checks:GH.csv", ""),
        ("linear:H.m", ""),
    ] {
        let (code, remarks) = heard(|| read_code(spec, folder.path()));
        assert!(code.is_ok() && remarks.contains(other), "{spec}: {remarks}");
        assert_eq!(remarks.contains("warning"), !other.is_empty(), "{spec}: {remarks}");
    }
}
