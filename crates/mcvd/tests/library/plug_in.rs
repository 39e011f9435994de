//! Users' codebooks, decoders and receivers.

use mcvd::{Code, Counts, CustomReceiver, Link, Method, Threshold};

use crate::setup::{Measured, code, estimate, estimator, link};

fn exact(code: Code) -> Option<f64> {
    let link = Link::builder(code)
        .counts(Counts::Gaussian)
        .threshold(Threshold::Fixed(59.0))
        .build()
        .unwrap();
    estimator(Method::Exact, 0.05).estimate(&link).unwrap().ber()
}

#[test]
fn a_codebook_acts_as_the_code_that_it_lists() {
    let listed =
        Code::from_words("mine", &code("ckm:4,5").words().unwrap().collect::<Vec<_>>()).unwrap();
    let nearest =
        estimate("ckm:4,5 counts=gaussian threshold=59 decoder=nearest", Method::Exact, 0.05);
    assert_eq!(exact(listed.clone()), nearest.ber());

    let native = code("ckm:4,5");
    let decode = move |word: &[u8]| {
        native.decode(word).unwrap().iter().fold(0, |value, &bit| 2 * value + usize::from(bit))
    };
    assert_eq!(
        exact(listed.with_decoder("mine, the paper's way", decode).unwrap()),
        exact(code("ckm:4,5"))
    );
    assert!(listed.with_decoder("deaf", |_| 0).unwrap_err().to_string().contains("message 1 as 0"));
}

struct Majority;

impl CustomReceiver for Majority {
    fn receive(&self, counts: &[f64], messages: &mut [u8]) {
        for (word, bit) in counts.chunks(3).zip(messages) {
            *bit = u8::from(word.iter().filter(|&&count| count >= 9.0).count() >= 2);
        }
    }

    fn context(&self) -> usize {
        2
    }
}

#[test]
fn a_receiver_of_ones_own_gets_the_same_counts_and_intervals() {
    for refresh in [0, 1] {
        let description = format!("repetition:3 molecules=40 threshold=9 refresh={refresh}");
        let own =
            estimator(Method::Auto, 0.02).estimate_with(&link(&description), Majority).unwrap();
        Measured::ber(&own).assert_agrees(
            Measured::ber(&estimate(&description, Method::Exact, 0.002)),
            &description,
        );
    }
}
