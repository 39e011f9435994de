//! Circuits against their codes at every input, and their size against an exhaustive search.

use mcvd::{Circuit, Code, Decoder, Monitor, SumOfProducts};

use crate::setup::code;

fn digits(value: u32, count: usize) -> impl Iterator<Item = u8> {
    (0..count).rev().map(move |bit| (value >> bit & 1) as u8)
}

fn every_input(inputs: usize) -> Vec<u8> {
    (0..1 << inputs).flat_map(|value| digits(value, inputs)).collect()
}

fn holds(sum: &SumOfProducts, input: u32) -> bool {
    sum.products().iter().any(|product| input & product.mask() == product.value())
}

/// The outputs at every input in turn.
fn answers(circuit: &Circuit) -> Vec<u8> {
    let at = |input| circuit.outputs().iter().map(move |sum| u8::from(holds(sum, input)));
    (0..1 << circuit.inputs()).flat_map(at).collect()
}

/// Looks random, and is the same in every run.
fn scrambled(value: u64) -> u64 {
    let stir = |value: u64| (value ^ value >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    stir(stir(stir(value + 1))) >> 32
}

/// A code whose words are the message, then these functions of it.
fn with_functions(inputs: usize, functions: &[impl Fn(u32) -> bool]) -> Code {
    let word = |message| {
        let values = functions.iter().map(|function| u8::from(function(message)));
        digits(message, inputs).chain(values).collect()
    };
    Code::from_words("functions", &(0..1 << inputs).map(word).collect::<Vec<_>>()).unwrap()
}

#[test]
fn encoders_and_decoders_match_their_codes_at_every_input() {
    for spec in "uncoded repetition:5 ckm:3,4 ckm:3,4,plain ckm:4,5 hamming:7,4 isi-mtg:4,4 \
                 rlim:2,8,3"
        .split(' ')
    {
        let code = code(spec);
        let encoder = Circuit::encoder(&code, &()).unwrap();
        assert_eq!(answers(&encoder), code.encode(&every_input(code.message_bits())).unwrap());
        assert!(encoder.is_minimal(), "{spec}");
        for decoder in [Decoder::Native, Decoder::Nearest] {
            let mut messages = Vec::new();
            let words = every_input(code.length());
            code.decoder(decoder).unwrap().push(&words, &mut messages).unwrap();
            let circuit = Circuit::decoder(&code, decoder, &()).unwrap();
            assert_eq!(answers(&circuit), messages, "{spec}, {decoder}");
            assert!(circuit.is_minimal() || code.length() > 8, "{spec}, {decoder}");
        }
    }
}

#[test]
fn the_parity_bits_of_the_papers_example_are_its_functions() {
    let circuit = Circuit::encoder(&code("ckm:3,4,plain"), &()).unwrap();
    let parity = &circuit.outputs()[3..7];
    for message in 0..8 {
        let [c1, c2, c3] = [4, 2, 1].map(|bit| message & bit != 0);
        let papers = [
            !c1 & !c2 | c2 & !c3,
            c1 & !c2 & c3 | !c1 & c2 & !c3,
            !c1 & !c2 & c3 | c1 & !c2 & !c3,
            !c1 & !c2 & !c3 | !c1 & c2 & c3,
        ];
        assert_eq!(parity.iter().map(|sum| holds(sum, message)).collect::<Vec<_>>(), papers);
    }
    assert_eq!(parity.iter().map(SumOfProducts::literals).collect::<Vec<_>>(), [4, 6, 6, 6]);
}

/// The fewest products, then literals, of every function of four inputs, by its truth table.
fn cheapest_sums() -> Vec<(usize, usize)> {
    let mut products = Vec::new();
    for (mask, value) in (0..16u32).flat_map(|mask| (0..16).map(move |value| (mask, value))) {
        let table: usize = (0..16).filter(|input| input & mask == value).map(|at| 1 << at).sum();
        products.extend((table != 0).then_some((table, mask.count_ones() as usize)));
    }
    let mut cheapest = vec![(usize::MAX, 0); 1 << 16];
    cheapest[0] = (0, 0);
    for table in 0..cheapest.len() {
        let (count, literals) = cheapest[table];
        for &(added, more) in &products {
            cheapest[table | added] = cheapest[table | added].min((count + 1, literals + more));
        }
    }
    cheapest
}

#[test]
fn functions_of_four_inputs_get_the_cheapest_sum_that_there_is() {
    let tables: Vec<usize> = (0..1 << 16).step_by(17).collect();
    let functions: Vec<_> = tables.iter().map(|table| move |at| table >> at & 1 == 1).collect();
    let circuit = Circuit::encoder(&with_functions(4, &functions), &()).unwrap();
    let cheapest = cheapest_sums();
    for (&table, sum) in tables.iter().zip(&circuit.outputs()[4..]) {
        assert_eq!((sum.products().len(), sum.literals()), cheapest[table], "{table:016b}");
    }
    assert!(circuit.is_minimal());
}

#[test]
fn a_gate_that_outputs_share_counts_once() {
    let functions: [fn(u32) -> bool; 5] =
        [|_| true, |_| false, |at| at == 1, |at| at == 1 || at == 2, |at| at == 1 || at == 2];
    let circuit = Circuit::encoder(&with_functions(2, &functions), &()).unwrap();
    let gates = circuit.gates();
    assert_eq!((gates.not, gates.and, gates.or), (2, 2, 1));
    assert_eq!((circuit.literals(), circuit.depth()), (2 + 2 + 4 + 4, 3));
    let wire = Circuit::encoder(&code("uncoded"), &()).unwrap();
    assert_eq!((wire.gates().total(), wire.literals(), wire.depth()), (0, 1, 0));
}

struct Interrupted;

impl Monitor for Interrupted {
    fn interrupted(&self) -> bool {
        true
    }
}

#[test]
fn a_random_table_of_sixteen_inputs_gets_a_right_circuit_even_with_no_search() {
    let words = [vec![0; 16], vec![1; 16]];
    let decode = |word: &[u8]| match word.iter().fold(0, |all, &bit| 2 * all + u64::from(bit)) {
        clean @ (0 | 0xffff) => clean as usize % 2,
        other => scrambled(other) as usize % 2,
    };
    let code = Code::from_words("", &words).unwrap().with_decoder("table", decode).unwrap();
    let circuit = Circuit::decoder(&code, Decoder::Native, &Interrupted).unwrap();
    assert!(answers(&circuit) == code.decode(&every_input(16)).unwrap());
    assert!(!circuit.is_minimal());
}

#[test]
fn the_search_beats_a_greedy_cover_and_proves_eight_inputs() {
    let functions: Vec<_> =
        (0..4).map(|salt| move |at| scrambled(u64::from(at) << 2 | salt) % 8 < 5).collect();
    let code = with_functions(8, &functions);
    let [greedy, searched] = [&Interrupted as &dyn Monitor, &()]
        .map(|monitor| Circuit::encoder(&code, monitor).unwrap());
    assert_eq!(answers(&searched), code.encode(&every_input(8)).unwrap());
    assert!(searched.is_minimal() && searched.literals() < greedy.literals());
}
