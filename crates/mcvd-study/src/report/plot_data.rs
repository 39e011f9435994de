//! A figure's numbers, in columns that pgfplots and MATLAB read as they are.

use std::collections::{HashMap, HashSet};

use crate::figure::{LineChart, Mark, YRange, pgfplots_style};
use crate::grouping::distinct;
use crate::output::latex::escaped;
use crate::output::number::in_full;

/// After a curve's name: its rate, the lengths of its error bar, and its upper bound where it has
/// no rate.
const SUFFIXES: [&str; 4] = ["_ber", "_minus", "_plus", "_bound"];
/// With a number and a suffix, this fits the 63 characters of a MATLAB name.
const LONGEST_NAME: usize = 48;

/// A header, then a line for each x. `NaN` fills the gaps.
pub(super) fn columns(chart: &LineChart, x_name: &str) -> String {
    let mut header = vec![x_name.to_owned()];
    for name in curve_names(chart) {
        header.extend(SUFFIXES.map(|suffix| format!("{name}{suffix}")));
    }
    let curves = chart.series.iter().map(|series| {
        series.marks.iter().map(|&(x, mark)| (x.to_bits(), mark)).collect::<HashMap<_, _>>()
    });
    let curves: Vec<_> = curves.collect();
    let mut text = header.join(" ") + "\n";
    let mut xs = distinct(curves.iter().flat_map(HashMap::keys));
    xs.sort_by(|one, other| f64::from_bits(**one).total_cmp(&f64::from_bits(**other)));
    for x in xs {
        let fields = curves.iter().flat_map(|curve| fields(curve.get(x)));
        let numbers = [f64::from_bits(*x)].into_iter().chain(fields).map(in_full);
        text += &(numbers.collect::<Vec<_>>().join(" ") + "\n");
    }
    text
}

fn fields(mark: Option<&Mark>) -> [f64; 4] {
    const GAP: f64 = f64::NAN;
    match mark {
        Some(&Mark::Interval { value, low, high }) => [value, value - low, high - value, GAP],
        Some(&Mark::Exact(value)) => [value, 0.0, 0.0, GAP],
        Some(&Mark::UpperBound(bound)) => [GAP, GAP, GAP, bound],
        None => [GAP; 4],
    }
}

/// Each label's letters and digits, made into a name of its own.
fn curve_names(chart: &LineChart) -> Vec<String> {
    let mut taken = HashSet::new();
    let names = chart.series.iter().map(|series| {
        let words = series.label.split(|letter: char| !letter.is_ascii_alphanumeric());
        let mut words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
        if words.first().is_none_or(|first| first.starts_with(char::is_numeric)) {
            words.insert(0, "curve");
        }
        let mut stem = words.join("_");
        stem.truncate(LONGEST_NAME);
        let mut candidates = [stem.clone()].into_iter().chain((2..).map(|n| format!("{stem}_{n}")));
        candidates.find(|name| taken.insert(name.clone())).expect("the numbers do not run out")
    });
    names.collect()
}

/// A picture that draws `data_file` in the fonts of the user's document.
pub(super) fn pgfplots(
    chart: &LineChart,
    x_name: &str,
    data_file: &str,
    y_range: Option<YRange>,
) -> String {
    let (mut curves, mut bounds) = (String::new(), String::new());
    for (index, (series, name)) in chart.series.iter().zip(curve_names(chart)).enumerate() {
        let has =
            |wanted: bool| series.marks.iter().any(|(_, mark)| mark.is_upper_bound() == wanted);
        let (style, label) = (pgfplots_style(index), escaped(&series.name_in_legend()));
        curves += &format!("\\addlegendimage{{{style}}}\n\\addlegendentry{{{{{label}}}}}\n");
        if has(false) {
            curves += &format!(
                "\\addplot[{style}, rates] table[x={x_name}, y={name}_ber, \
                 y error minus={name}_minus, y error plus={name}_plus] {{{data_file}}};\n"
            );
        }
        if has(true) {
            bounds += &format!(
                "\\addplot[{style}, bounds] table[x={x_name}, y={name}_bound] {{{data_file}}};\n"
            );
        }
    }
    for &(index, x) in &chart.limits {
        // The empty plot widens the axis to the line.
        let (style, x) = (pgfplots_style(index), in_full(x));
        let y = chart.series[index].marks.iter().map(|(_, mark)| mark.value()).fold(0.0, f64::max);
        bounds += &format!(
            "\\addplot[draw=none, forget plot] coordinates {{({x},{y:e})}};\n\
             \\draw[{style}] ({{axis cs:{x},1}}|-{{rel axis cs:0,0}}) -- ({{axis cs:{x},1}}|-{{rel axis cs:0,1}});\n"
        );
    }
    let ends = y_range.map(|YRange { low, high }| format!(" ymin={low:e}, ymax={high:e},"));
    let ends = ends.unwrap_or_default();
    format!(
        r"% Needs \usepackage{{pgfplots}}. An arrow is an upper bound.
\begin{{tikzpicture}}
\pgfplotsset{{
  rates/.style={{forget plot, error bars/y dir=both, error bars/y explicit, error bars/error bar style=solid}},
  bounds/.style={{forget plot, only marks, mark=text, mark options={{}}, text mark=$\downarrow$, text mark style={{top}}}},
}}
\begin{{semilogyaxis}}[
  xlabel={{{}}}, ylabel={{{}}}, grid=major,{ends}
  legend cell align=left, legend columns=2,
  legend style={{at={{(0.5,-0.2)}}, anchor=north, draw=none, font=\footnotesize}},
]
{curves}{bounds}\end{{semilogyaxis}}
\end{{tikzpicture}}
",
        escaped(&chart.x_title),
        escaped(chart.y_title)
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::figure::Series;

    #[test]
    fn curves_on_different_sweeps_share_one_table() {
        let series = |label: &str, marks| Series { label: label.to_owned(), marks };
        let rate = Mark::Interval { value: 0.5, low: 0.25, high: 1.0 };
        let series = vec![
            series("(7,4)", vec![(20.0, rate), (3.0, Mark::UpperBound(1e-9))]),
            series("[7 4]", vec![(20.0, rate)]),
        ];
        let chart = LineChart {
            x_title: "".to_owned(),
            y_title: "",
            log_y: true,
            series,
            limits: Vec::new(),
        };
        assert_eq!(
            columns(&chart, "x"),
            "x curve_7_4_ber curve_7_4_minus curve_7_4_plus curve_7_4_bound \
             curve_7_4_2_ber curve_7_4_2_minus curve_7_4_2_plus curve_7_4_2_bound\n\
             3 NaN NaN NaN 1e-9 NaN NaN NaN NaN\n\
             20 0.5 0.25 0.5 NaN 0.5 0.25 0.5 NaN\n"
        );
    }
}
