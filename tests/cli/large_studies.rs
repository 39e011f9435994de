//! A report grows with its points, and not with their square.

use crate::desk::{Desk, RUN};
use crate::run::{assert_fails, mcvd};

#[test]
fn ties_are_counted_and_a_sparse_table_is_left_out() {
    let curve = |index: usize| {
        let own = 1000 * index;
        format!("[[curve]]\nlabel = 'c{index}'\nmolecules = '9,{}:{}:1'\n", own + 1, own + 80)
    };
    let shared = "codes = ['uncoded']\nwords = 1\nmemory = 1\nthreshold = 1e9\n";
    let desk = Desk::with_study(shared.to_owned() + &(1..=16).map(curve).collect::<String>());
    desk.run(RUN);
    let page = desk.read("out/report.html");
    assert_eq!(page.matches("; and 3 more").count(), 16);
    assert!(page.contains("too large for a table") && !page.contains("matrix numbers"));
}

#[test]
fn long_memories_with_many_points_are_refused_by_their_limit() {
    let mut command = mcvd("ber uncoded --memory 1e5 --molecules 1:10001:1");
    assert_fails(&mut command, 2, "the limit is 1000000000");
}
