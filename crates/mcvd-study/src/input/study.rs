//! A study, and the points that it expands into.

use mcvd::{Code, Input, Link, Method};

use super::channels::{TapsFile, channels_and_signal, warn_of_split_steps};
use super::grid::Grid;
use super::inputs::name_of;
use super::point::Point;
use super::settings::Settings;
use super::shared::Shared;
use super::sweep::{MOST_POINTS, too_many_points};
use super::table::{Access, Options};
use crate::error::{Error, Result};
use crate::grouping::grouped;

/// The taps of all points together. Each point's are computed and checked before the work starts.
const MOST_TAPS: u64 = 1_000_000_000;

/// Settings, and the curves that share them.
#[derive(Clone, Debug)]
pub struct Study {
    pub(super) curves: Vec<Curve>,
    /// A curve's own settings win over these.
    pub(crate) settings: Settings,
}

/// One code, with the settings that it does not share.
#[derive(Clone, Debug)]
pub(super) struct Curve {
    pub(super) code: String,
    /// The code itself, where it was given and not named.
    pub(super) given: Option<Code>,
    pub(super) label: Option<String>,
    pub(super) overrides: Settings,
    /// Whether `code` names the input of an information rate.
    pub(super) is_input: bool,
}

impl Curve {
    pub(super) fn name(&self) -> &str {
        self.label.as_deref().unwrap_or(&self.code)
    }
}

impl Study {
    /// A study with one curve for each code.
    pub fn new(codes: &[String], settings: Settings) -> Self {
        let curve = |code: &String| Curve {
            code: code.clone(),
            given: None,
            label: None,
            overrides: Settings::default(),
            is_input: false,
        };
        Self { curves: codes.iter().map(curve).collect(), settings }
    }

    /// The same where some codes are already made, each after its name.
    pub fn of_some_codes(codes: Vec<(String, Option<Code>)>, settings: Settings) -> Self {
        let (names, made): (Vec<_>, Vec<_>) = codes.into_iter().unzip();
        let mut study = Self::new(&names, settings);
        study.curves.iter_mut().zip(made).for_each(|(curve, code)| curve.given = code);
        study
    }

    /// The same where all are.
    pub fn of_codes(codes: &[Code], settings: Settings) -> Self {
        let named = codes.iter().map(|code| (code.to_string(), Some(code.clone())));
        Self::of_some_codes(named.collect(), settings)
    }

    /// The study with settings that win over those of its curves too.
    pub(super) fn forced(&self, flags: &Settings) -> Self {
        // A number of words would silence the precision, and only sampling takes one.
        let method = flags.choice("method").ok().flatten();
        let drops_words = flags.text("precision").is_some()
            || matches!(method, Some(Method::Exact | Method::Rare));
        let mut study = self.clone();
        for curve in &mut study.curves {
            if drops_words {
                study.settings.remove("words");
                curve.overrides.remove("words");
            }
            curve.overrides = curve.overrides.overridden_by(flags);
        }
        study
    }

    /// Labels the unlabelled curves of one code by their own settings.
    pub(super) fn label_by_settings(&mut self) {
        for curves in grouped(&mut self.curves, |curve| (curve.is_input, curve.name().to_owned())) {
            let is_shared = curves.len() > 1;
            for curve in curves.into_iter().filter(|curve| is_shared && curve.label.is_none()) {
                let own = curve.overrides.given().map(|setting| setting.name).filter_map(|name| {
                    curve.overrides.text(name).map(|value| format!(", {name} {value}"))
                });
                let own: String = own.collect();
                curve.label = (!own.is_empty()).then(|| format!("{}{own}", curve.code));
            }
        }
    }

    /// Every point, curve by curve. All bad input is found here, before any computing.
    pub fn points(&self) -> Result<Vec<Point>> {
        Ok(self.expand().map_err(|(_, error)| error)?.into_iter().flatten().collect())
    }

    /// The points of each curve, or an error after the number of the curve at fault.
    pub(super) fn expand(&self) -> std::result::Result<Vec<Vec<Point>>, (usize, Error)> {
        let (mut curves, mut room) = (Vec::new(), MOST_POINTS);
        let (mut shared, mut taps) = (Shared::default(), 0);
        for (index, curve) in self.curves.iter().enumerate() {
            let points =
                self.points_of(curve, room, &mut shared).map_err(|error| (index, error))?;
            room -= points.len();
            taps +=
                points.iter().map(|point| point.link.channel_used().memory() as u64).sum::<u64>();
            if taps > MOST_TAPS {
                let cause = format!(
                    "the points have {taps} taps or more in all, and the limit is {MOST_TAPS}; \
                     take fewer values, or a shorter memory"
                );
                return Err((index, Error::Input(cause)));
            }
            curves.push(points);
        }
        // This takes longer, so it waits until the size of the study is known to be allowed.
        for (index, points) in curves.iter().enumerate() {
            for Point { options, link, input, .. } in points {
                let checked = match *input {
                    Some(input) => options.information_estimator().check(link, input),
                    None => options.estimator().check(link),
                };
                checked.map_err(|error| (index, error.into()))?;
            }
        }
        Ok(curves)
    }

    fn points_of(&self, curve: &Curve, room: usize, shared: &mut Shared) -> Result<Vec<Point>> {
        // A chain sends its bits as the uncoded link does.
        let chain =
            curve.order()?.and_then(|order| name_of(Input::Markov { order, density: None }));
        let spec = if chain.is_some() { "uncoded" } else { &curve.code };
        let read = || shared.code(spec, self.settings.folder()).map_err(|why| curve.refusal(why));
        let (code, code_warning) =
            curve.given.clone().map_or_else(read, |code| Ok((code, None)))?;
        let label = curve.label.clone().or(chain).unwrap_or_else(|| code.to_string());
        let settings = self.settings_of(curve)?;
        let options = Grid::read(&settings, |access| match access {
            Access::Estimator(put, _) => Some(put),
            _ => None,
        })?;
        let links = links(&code, &settings, room / options.size(), shared)?;
        let (taps_file, mut points) = (TapsFile::named_in(&settings), Vec::new());
        for options in options.on(Options::default())? {
            let input = curve.input(&options)?;
            points.extend(links.iter().map(|link| Point {
                label: label.clone(),
                link: link.clone(),
                options: options.clone(),
                taps_file: taps_file.clone(),
                code_warning: code_warning.clone(),
                own_receiver: None,
                threshold_of: None,
                input,
                limit: None,
            }));
        }
        Ok(points)
    }
}

/// The links of one curve, if there are no more than `room`. Molecules vary fastest.
fn links(code: &Code, settings: &Settings, room: usize, shared: &mut Shared) -> Result<Vec<Link>> {
    let (channels, signal) = channels_and_signal(settings)?;
    let grid = Grid::read(settings, |access| match access {
        Access::Link(put, _) => Some(put),
        _ => None,
    })?;
    if channels.len().saturating_mul(grid.size()) > room {
        let product = "the product of the codes and the swept values";
        return Err(Error::Input(too_many_points(product)));
    }
    let base = Link::builder(code.clone()).molecules(signal.molecules as u64);
    let builders = grid.on(base.noise_variance(signal.noise_variance))?;
    let mut links = Vec::new();
    for channel in channels.into_iter().map(|channel| shared.channel(channel)) {
        for builder in &builders {
            links.push(builder.clone().channel(channel.clone()).build()?);
        }
    }
    links.iter().for_each(|link| warn_of_split_steps(&link.channel_used()));
    Ok(links)
}
