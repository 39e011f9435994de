//! A flag for each setting of the table.
//!
//! Values stay text here: the study reads their units, lists and ranges. They may open with
//! a hyphen, so that a negative number is read as one and not taken for a flag.

use std::marker::PhantomData;

use clap::builder::PossibleValuesParser;
use clap::error::ErrorKind;
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches, ValueHint};
use mcvd_study::{Kind, Scope, Setting, Settings};

/// A command whose flags include settings.
pub trait TakesSettings {
    const SCOPE: Scope;
}

/// The settings that the command `C` was given.
pub struct SettingFlags<C> {
    pub settings: Settings,
    command: PhantomData<C>,
}

fn flag(scope: Scope, setting: &'static Setting) -> Arg {
    let mut help = scope.help(setting).to_owned();
    if scope.sweeps(setting) {
        help += " [sweeps]";
    }
    help.extend(scope.default(setting).map(|default| format!(" [default: {default}]")));
    // clap keeps its names for the life of the program.
    let long: &str = setting.flag().leak();
    let flag = Arg::new(setting.name).long(long).value_name(setting.placeholder);
    let flag = flag.help(help).help_heading(scope.heading(setting));
    match setting.kind {
        Kind::Number(_) | Kind::Signed(_) | Kind::Vector(_) => flag.allow_hyphen_values(true),
        Kind::Switch => flag.num_args(0..=1).require_equals(true).default_missing_value("true"),
        Kind::Choice(_) => flag.value_parser(PossibleValuesParser::new(scope.choices(setting))),
        Kind::File => flag.value_hint(ValueHint::FilePath),
    }
}

impl<C: TakesSettings> Args for SettingFlags<C> {
    fn augment_args(command: Command) -> Command {
        command.args(C::SCOPE.settings().map(|setting| flag(C::SCOPE, setting)))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<C: TakesSettings> FromArgMatches for SettingFlags<C> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self { settings: Settings::default(), command: PhantomData };
        flags.update_from_arg_matches(matches)?;
        Ok(flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for setting in C::SCOPE.settings() {
            if let Some(value) = matches.get_one::<String>(setting.name) {
                let set = self.settings.set(setting.name, value);
                set.map_err(|why| clap::Error::raw(ErrorKind::InvalidValue, why))?;
            }
        }
        Ok(())
    }
}
