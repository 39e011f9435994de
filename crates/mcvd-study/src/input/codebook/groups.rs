//! A textbook's table of messages and words, whose bits are parted by spaces and whose columns only
//! by wider ones.

use std::ops::Range;

use super::columns::{Columns, MESSAGE_NAMES, WORD_NAMES};
use super::order;
use crate::reader::{Numbers, plain_name};

/// `None` if all the bits of a row make its word.
pub(super) fn find(table: &Numbers) -> Option<Columns> {
    let starts = table.wide_gaps()?;
    let (height, width) = (table.height(), table.width());
    let preamble = table.preamble();
    let header = preamble.iter().rev().skip(1).take(3).flatten();
    let words: Vec<_> = header.flat_map(|line| line.split(' ')).map(plain_name).collect();
    let has = |names: &[&str]| words.iter().any(|word| names.contains(&word.as_str()));
    let has_parity = has(&["parity", "check", "checks", "paritybits", "checkbits"]);
    let is_headed = has(&MESSAGE_NAMES) && has(&WORD_NAMES);
    if !height.is_power_of_two() || height < 2 || (has_parity && starts.len() < 2) {
        return None;
    }
    let bits = height.ilog2() as usize;
    let edges: Vec<_> = [&[0], starts, &[width]].concat();
    let groups = edges.windows(2).map(|pair| pair[0]..pair[1].min(width));
    let word = groups.clone().max_by_key(Range::len).filter(|word| word.len() > bits)?;
    let mut messages = groups.filter(|group| group.len() == bits);
    let Some((message, order)) =
        messages.find_map(|it| Some((it.clone(), order::in_bits(table, it)?)))
    else {
        if is_headed && starts.is_empty() && table.headings(0).next().is_none() && words.len() <= 4
        {
            table.warn("the header names messages and words, but all the bits of a row are read as its word; part the two with a tab");
        }
        return None;
    };
    let repeats_message = |start: usize| {
        (0..bits).all(|at| table.cells(message.start + at).eq(table.cells(start + at)))
    };
    let first = format!("the {bits} bits that a wider gap sets apart");
    if is_headed {
        table.note(format!("{first} are read as the message, and are no part of the word"));
    } else if repeats_message(word.start) || repeats_message(word.end - bits) {
        table.warn(format!("{first} are read as the message, since the word repeats them; if they belong to it, space the bits evenly"));
    } else {
        table.warn(format!("{first} are read as part of the word; if they are the message, add the header \"message codeword\""));
        return None;
    }
    table.account_for(word.clone().chain(message), &[]);
    Some(Columns { words: word, messages: Some(order) })
}
