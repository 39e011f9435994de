//! What a user calls a curve.

use super::study::Study;
use crate::error::{Error, Result};
use crate::grouping::grouped;

/// A figure grows as wide as its longest label.
const LONGEST_LABEL: usize = 120;

/// The label without the spaces at its ends, or the rule that it breaks.
pub(super) fn checked(label: &str) -> std::result::Result<String, String> {
    let fits = (1..=LONGEST_LABEL).contains(&label.trim().chars().count());
    if !fits || label.contains(char::is_control) {
        return Err(format!(
            "the label {label:?} must be one line of 1 to {LONGEST_LABEL} characters"
        ));
    }
    Ok(label.trim().to_owned())
}

impl Study {
    /// The study with a label for each code, in order. With none, it stays as it is.
    pub fn labelled(mut self, labels: &[String]) -> Result<Self> {
        if !labels.is_empty() && labels.len() != self.curves.len() {
            return Err(Error::Input(format!(
                "the number of labels, {}, is not that of the codes, {}; give one --label for each \
                 code, in order",
                labels.len(),
                self.curves.len()
            )));
        }
        if let Some(same) = grouped(labels, |label| label.trim()).iter().find(|it| it.len() > 1) {
            let cause = format!("the label {:?} names two codes; give each its own", same[0]);
            return Err(Error::Input(cause));
        }
        for (curve, label) in self.curves.iter_mut().zip(labels) {
            curve.label = Some(checked(label).map_err(Error::Input)?);
        }
        Ok(self)
    }
}
