//! The value of a variable that is built from numbers, earlier variables, `eye`, `zeros`, `ones`,
//! transposes and concatenation. Anything else has none.

use std::cell::Cell;

use super::Script;
use super::assignments::{Assignment, Kind};
use super::block::Block;
use super::syntax::{is_in_name, names_in};

/// Each number that is made or copied, and each byte that is searched, is a step.
const MOST_STEPS: usize = 1 << 25;
const DEEPEST: usize = 32;
/// A row takes as much memory as this many numbers.
const ROW_STEPS: usize = 6;
const MODULES: [&str; 2] = ["np.", "numpy."];
/// These change only how a matrix is stored.
const CONVERSIONS: [&str; 9] =
    ["array", "asarray", "matrix", "double", "logical", "uint8", "gf", "sparse", "full"];

pub(super) fn value_of(script: &Script, assignment: &Assignment) -> Option<Block> {
    evaluate(script, assignment, 0, &Cell::new(MOST_STEPS))
}

fn evaluate(script: &Script, of: &Assignment, depth: usize, steps: &Cell<usize>) -> Option<Block> {
    let (syntax, _) = script.parsed();
    let (rest, is_python) = (&syntax.code[of.value.clone()], syntax.is_python);
    let mut parser = Parser { script, is_python, start: of.name.start, rest, depth, steps };
    parser.spend(rest.len()).filter(|()| of.kind == Kind::Whole)?;
    let value = parser.term()?;
    parser.rest.trim().is_empty().then_some(value)
}

struct Parser<'a> {
    script: &'a Script<'a>,
    is_python: bool,
    /// The offset of the statement.
    start: usize,
    rest: &'a str,
    depth: usize,
    steps: &'a Cell<usize>,
}

impl<'a> Parser<'a> {
    fn spend(&self, steps: usize) -> Option<()> {
        self.steps.set(self.steps.get().checked_sub(steps)?);
        Some(())
    }

    /// In MATLAB a line's end parts rows, unless dots come before it.
    fn skip_space(&mut self) {
        loop {
            let is_space = |c: char| c.is_whitespace() && (self.is_python || c != '\n');
            self.rest = self.rest.trim_start_matches(is_space);
            let after = self.rest.strip_prefix("...").or(self.rest.strip_prefix('\\'));
            match after.and_then(|it| it.trim_start_matches([' ', '\t']).strip_prefix('\n')) {
                Some(next) => self.rest = next,
                None => return,
            }
        }
    }

    /// Only if `mark` comes at once.
    fn take(&mut self, mark: &str) -> bool {
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn take_next(&mut self, mark: &str) -> bool {
        self.skip_space();
        self.take(mark)
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let length = self.rest.find(|letter| !belongs(letter)).unwrap_or(self.rest.len());
        let word;
        (word, self.rest) = self.rest.split_at(length);
        word
    }

    fn term(&mut self) -> Option<Block> {
        self.depth = Some(self.depth + 1).filter(|&depth| depth <= DEEPEST)?;
        let mut value = self.operand()?;
        loop {
            self.spend(value.count() + ROW_STEPS * value.rows.len().max(value.width()))?;
            let marks = if self.is_python { [".T", ".transpose()"] } else { ["'", ".'"] };
            if marks.iter().any(|mark| self.take(mark)) {
                value = value.transposed();
            } else if !self.take(".astype(int)") {
                self.depth -= 1;
                return Some(value);
            }
        }
    }

    fn operand(&mut self) -> Option<Block> {
        if self.take_next("[") {
            return if self.is_python { Block::listed(self.list("]")?) } else { self.rows() };
        }
        if self.take("(") {
            return self.term().filter(|_| self.take_next(")"));
        }
        if !self.rest.starts_with(char::is_alphabetic) {
            // This takes `1-1` whole, which is no number.
            let digits = self.take_while(|c| c.is_ascii_digit() || ".eE+-".contains(c));
            let number = digits.parse().ok().filter(|it: &f64| it.is_finite())?;
            let dimensions = if self.is_python { 0 } else { 2 };
            return Some(Block { rows: vec![vec![number]], dimensions });
        }
        let is_of_module = MODULES.iter().any(|module| self.take(module));
        let name = self.take_while(is_in_name);
        self.spend(self.script.parsed().1.len())?;
        let is_set = self.script.assignments_of(name).next().is_some();
        match self.take("(") {
            true if is_of_module || !is_set => self.call(name),
            true => None,
            false => self.variable(name),
        }
    }

    /// It must be set once before this statement, in the same function. A loop or a reference of
    /// Python's could bring a later change to bear.
    fn variable(&mut self, name: &str) -> Option<Block> {
        let mut all = self.script.assignments_of(name);
        let earlier = all.next().filter(|it| it.name.start < self.start)?;
        let before = &self.script.parsed().0.bare[..self.start];
        let has = |text: &str, words: [&str; 2]| names_in(text).any(|it| words.contains(&it));
        self.spend(before.len())?;
        let is_changed = all.next().is_some_and(|next| {
            next.name.start <= self.start || self.is_python || has(before, ["for", "while"])
        });
        if is_changed || has(&before[earlier.name.start..], ["function", "def"]) {
            return None;
        }
        evaluate(self.script, earlier, self.depth, self.steps)
    }

    /// What stands between MATLAB's brackets.
    fn rows(&mut self) -> Option<Block> {
        let (mut rows, mut row) = (Vec::new(), Vec::new());
        loop {
            let is_last = self.take_next("]");
            if is_last || self.take(";") || self.take("\n") {
                rows.push(Block::beside(std::mem::take(&mut row))?);
                self.spend(ROW_STEPS)?;
                if is_last {
                    return Block::stacked(rows);
                }
                continue;
            }
            row.push(self.term()?);
            let is_parted = self.rest.starts_with(|c: char| c.is_whitespace() || ",;]".contains(c));
            if !self.take_next(",") && !is_parted {
                return None;
            }
        }
    }

    fn list(&mut self, closing: &str) -> Option<Vec<Block>> {
        let mut items = Vec::new();
        while !self.take_next(closing) {
            items.push(self.term()?);
            if !self.take_next(",") && !self.rest.starts_with(closing) {
                return None;
            }
        }
        Some(items)
    }

    /// Such as `4` or `n - k`.
    fn size(&mut self) -> Option<usize> {
        let (mut size, mut sign) = (0.0, 1.0);
        while sign != 0.0 {
            self.skip_space();
            size += sign
                * match self.take_while(|c| c.is_ascii_digit()) {
                    "" => self.term()?.scalar()?,
                    digits => digits.parse().ok()?,
                };
            sign = f64::from(i8::from(self.take_next("+")) - i8::from(self.take_next("-")));
        }
        (size >= 0.0 && size.fract() == 0.0).then_some(size as usize)
    }

    /// From after the opening bracket through the closing one.
    fn call(&mut self, function: &str) -> Option<Block> {
        let value = match (function, self.is_python) {
            ("eye" | "identity" | "zeros" | "ones", _) => self.constant(function)?,
            ("transpose", _) => self.term()?.transposed(),
            ("horzcat", false) => return Block::beside(self.list(")")?),
            ("vertcat", false) => return Block::stacked(self.list(")")?),
            ("cat", false) => {
                let dimension = self.size().filter(|_| self.take_next(","))?;
                let join =
                    [Block::stacked, Block::beside].get(dimension.checked_sub(1)?).copied()?;
                return join(self.list(")")?);
            }
            ("hstack" | "vstack" | "concatenate", true) => self.joined(function)?,
            _ if CONVERSIONS.contains(&function) => {
                let value = self.term()?;
                Block {
                    dimensions: if function == "matrix" { 2 } else { value.dimensions },
                    ..value
                }
            }
            _ => return None,
        };
        if self.take_next(",") && self.take_next("dtype") {
            self.take_while(|c| is_in_name(c) || " =.'\"".contains(c));
        }
        self.take_next(")").then_some(value)
    }

    fn constant(&mut self, function: &str) -> Option<Block> {
        let is_identity = ["eye", "identity"].contains(&function);
        let is_shape = self.is_python && !is_identity;
        if is_shape && !self.take_next("(") {
            return None;
        }
        let height = self.size()?;
        self.skip_space();
        let has_width =
            !self.rest.trim_start_matches([',', ' ']).starts_with("dtype") && self.take(",");
        let width = if has_width { self.size()? } else { height };
        if is_shape && !(has_width && self.take_next(")")) {
            return None;
        }
        self.spend(height.checked_mul(width.checked_add(ROW_STEPS)?)?)?;
        let is_one = |row, column| if is_identity { row == column } else { function == "ones" };
        Some(Block::filled(height, width, |row, column| f64::from(u8::from(is_one(row, column)))))
    }

    /// NumPy's ways to join matrices.
    fn joined(&mut self, function: &str) -> Option<Block> {
        let closing = if self.take_next("(") { ")" } else { self.take("[").then_some("]")? };
        let blocks = self.list(closing)?;
        let mut axis = usize::from(function == "hstack");
        if function == "concatenate" && self.take_next(",") {
            let _is_named = self.take_next("axis") && self.take_next("=");
            axis = self.size()?;
        }
        match axis {
            _ if function != "vstack" && blocks.iter().any(|it| it.dimensions < 2) => None,
            0 => Block::stacked(blocks),
            1 => Block::beside(blocks),
            _ => None,
        }
    }
}
