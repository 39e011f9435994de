//! What `mcvd logic` prints, read back and run at every input. Python's tests prove the Verilog.

use std::process::Command;

use crate::desk::Desk;
use crate::run::{assert_fails, mcvd, text};

/// Its positions are 0, 1, a wire, an inverter, a lone AND and an XOR.
const MIXED: &str = "010100\n010111\n011001\n011000\n";

struct Case {
    desk: Desk,
    spec: &'static str,
    verb: &'static str,
    flags: &'static str,
    inputs: usize,
}

fn cases() -> impl Iterator<Item = Case> {
    let cases = [
        ("ckm:3,4,plain", "encode", "", 3),
        ("ckm:8,9", "encode", "", 8),
        ("ckm:4,5", "decode", "", 10),
        ("ckm:3,4", "decode", "--decoder nearest", 8),
        ("file:mixed.csv", "encode", "", 2),
        ("file:mixed.csv", "decode", "", 6),
    ];
    cases.into_iter().map(|(spec, verb, flags, inputs)| {
        let desk = Desk::with_study("");
        desk.write("mixed.csv", MIXED);
        Case { desk, spec, verb, flags, inputs }
    })
}

impl Case {
    fn logic(&self, format: &str) -> String {
        let Self { spec, verb, flags, .. } = self;
        self.desk.run(&format!("logic {spec} --part {verb}r {flags} --format {format}")).0
    }

    /// The line that `answer` gives for each input must be that of `mcvd encode` or `decode`.
    fn check(&self, answer: impl Fn(&str) -> String) {
        let Self { spec, verb, flags, inputs, .. } = *self;
        let all: Vec<_> = (0..1 << inputs).map(|value| format!("{value:0inputs$b}")).collect();
        let expected = self.desk.run(&format!("{verb} {spec} {} {flags}", all.concat())).0;
        let found: Vec<_> = all.iter().map(|input| answer(input)).collect();
        assert_eq!(found, expected.lines().collect::<Vec<_>>(), "{verb} {spec}");
    }
}

fn without_comments(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
}

fn digit(is_one: bool) -> char {
    if is_one { '1' } else { '0' }
}

#[test]
fn the_equations_hold_at_every_input() {
    for case in cases() {
        let text = case.logic("text");
        case.check(|input| {
            let literal = |literal: &str| match literal.trim_start_matches('~').split_at(1) {
                (constant, "") => constant == "1",
                (_, number) => {
                    let bit = input.as_bytes()[number.parse::<usize>().unwrap() - 1];
                    (bit == b'1') != literal.starts_with('~')
                }
            };
            let product =
                |product: &str| product.trim_matches(['(', ')']).split(" & ").all(literal);
            let sum = |line: &str| line.split_once(" = ").unwrap().1.split(" | ").any(product);
            without_comments(&text).map(sum).map(digit).collect()
        });
    }
}

#[test]
fn the_pla_holds_at_every_input() {
    for case in cases() {
        let text = case.logic("pla");
        let pairs = without_comments(&text).filter_map(|line| line.split_once(' '));
        let (keywords, rows): (Vec<_>, Vec<_>) = pairs.partition(|pair| pair.0.starts_with('.'));
        let size = |name| keywords.iter().find(|pair| pair.0 == name).unwrap().1.parse().unwrap();
        assert_eq!((size(".i"), size(".p")), (case.inputs, rows.len()));
        assert!(text.ends_with("\n.e\n"));
        case.check(|input| {
            let fits =
                |cube: &str| cube.chars().zip(input.chars()).all(|(a, b)| a == '-' || a == b);
            let output = |at| rows.iter().any(|(cube, feeds)| &feeds[at..=at] == "1" && fits(cube));
            (0..size(".o")).map(output).map(digit).collect()
        });
    }
}

/// Prints a line for each input. A 1 is passed as another byte, which must read the same.
const DRIVER: &str = r#"
#include "logic.h"
#include "logic.h"
#include <stdio.h>
int main(void) {
    unsigned char from[INPUTS], to[OUTPUTS];
    for (long value = 0; value < 1L << INPUTS; value++) {
        for (int i = 0; i < INPUTS; i++) from[i] = value >> (INPUTS - 1 - i) & 1 ? 6 : 0;
        FUNCTION(from, to);
        for (int i = 0; i < OUTPUTS; i++) putchar('0' + to[i]);
        putchar('\n');
    }
}
"#;

/// What the header's function answers. Every warning of the compiler is an error.
fn compiled_and_run(desk: &Desk, header: &str, prefix: &str, verb: &str) -> Vec<String> {
    let function = header.split_once("static inline void ").unwrap().1.split_once('(').unwrap().0;
    assert!(function.starts_with(prefix) && !header.contains("#include"), "{header}");
    let sizes = ["MESSAGE_BITS", "LENGTH"].map(|size| format!("{}_{size}", prefix.to_uppercase()));
    let [inputs, outputs] = if verb == "encode" { [0, 1] } else { [1, 0] }.map(|at| &sizes[at]);
    desk.write("logic.h", header);
    desk.write("driver.c", DRIVER);
    let mut compiler = Command::new(std::env::var("CC").unwrap_or_else(|_| "cc".to_owned()));
    compiler.args("-std=c99 -pedantic -Wall -Wextra -Wconversion -Werror driver.c".split(' '));
    compiler.args([format!("-DINPUTS={inputs}"), format!("-DOUTPUTS={outputs}")]);
    compiler.args([&format!("-DFUNCTION={function}"), "-o", "driver"]).current_dir(desk.path(""));
    assert!(compiler.status().expect("this test needs a C compiler").success());
    let printed = Command::new(desk.path("driver")).output().unwrap().stdout;
    String::from_utf8(printed).unwrap().lines().map(str::to_owned).collect()
}

#[test]
#[cfg_attr(windows, ignore = "needs a C compiler, which on Unix is Rust's linker")]
fn the_c_header_compiles_cleanly_and_holds_at_every_input() {
    for case in cases() {
        let prefix = format!("mcvd_{}", case.spec.replace(".csv", "").replace([':', ','], "_"));
        let lines = compiled_and_run(&case.desk, &case.logic("c"), &prefix, case.verb);
        case.check(|input| lines[usize::from_str_radix(input, 2).unwrap()].clone());
    }
}

#[cfg(unix)]
#[test]
fn the_name_of_a_file_stays_in_its_comment() {
    let (desk, odd) = (Desk::with_study(""), "a*/ `b??/\n#error\r\u{202e}\\/mine.csv");
    let logic = |name: &str, format: &str| {
        desk.write(name, MIXED);
        let mut command = desk.mcvd(&format!("logic --format {format}"));
        String::from_utf8(crate::run::bytes(command.arg(format!("file:{name}")))).unwrap()
    };
    for format in ["text", "verilog", "pla", "c"] {
        let (plain, named) = (logic("mine.csv", format), logic(odd, format));
        let (heading, rest) = named.split_once('\n').unwrap();
        assert!(heading.contains(" of file:a%2A/ %60b%3F%3F/%0A%23error%0D%E2%80%AE%5C/mine.csv,"));
        assert_eq!(rest, plain.split_once('\n').unwrap().1);
    }
    let header = logic("9 für-x*.csv", "c");
    let words = compiled_and_run(&desk, &header, "mcvd_file_9_f_r_x", "encode");
    assert_eq!(words, MIXED.lines().collect::<Vec<_>>());
}

#[test]
fn every_format_reports_gates_literals_and_depth() {
    for format in ["text", "verilog", "pla", "c"] {
        let majority = text(&format!("logic repetition:3 --part decoder --format {format}"));
        for line in ["gates: 4 (0 NOT, 3 AND, 1 OR)\n", "literals: 6\n", "depth: 2\n", ": proven"] {
            assert!(majority.contains(line), "{majority}");
        }
    }
}

#[test]
fn what_has_no_small_circuit_is_refused() {
    for (arguments, cause) in [
        ("ckm:17,18", "17 inputs, and the limit for logic is 16"),
        ("ckm:8,9 --part decoder", "18 inputs, and the limit for logic is 16"),
        ("ckm:2000,2001", "2000 inputs"),
        ("ckm:16,200", "217 outputs"),
        ("socc:2,1,6", "memory between words"),
        ("ckm:3,4 --part decoder --decoder best", "depends on a channel"),
        ("ckm:3,4 --decoder nearest", "no bearing on an encoder"),
        ("ckm:3,4 --format vhdl", "verilog"),
    ] {
        assert_fails(&mut mcvd(&format!("logic {arguments}")), 2, cause);
    }
}
