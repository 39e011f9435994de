//! What the table says of one setting.

use std::sync::LazyLock;

use mcvd::{Channel, Link, LinkBuilder};

use super::estimate::Options;
use super::scope::Scope;
use super::value::{Parsed, Value};
use crate::input::units::Quantity;
use crate::output::Cell;
use crate::output::number::in_full;

/// The part of a run that a setting describes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Group {
    /// The channel impulse response.
    Channel,
    /// What is sent, and how it is counted.
    Link,
    /// How counts become messages.
    Receiver,
    /// The bits whose information rate is found.
    Input,
    /// How the error rate is found.
    Estimate,
}

impl Group {
    /// Its heading in help and in the manual.
    pub fn heading(self) -> &'static str {
        match self {
            Self::Channel => "Channel",
            Self::Link => "Link",
            Self::Receiver => "Receiver",
            Self::Input => "Input",
            Self::Estimate => "Estimate",
        }
    }
}

/// What a setting's value is.
#[derive(Clone, Copy, Debug)]
pub enum Kind {
    /// A number that is not negative.
    Number(Quantity),
    /// A number of either sign.
    Signed(Quantity),
    /// Three numbers that make one value.
    Vector(Quantity),
    /// True or false.
    Switch,
    /// One of these names.
    Choice(fn() -> Vec<&'static str>),
    /// A user's file.
    File,
}

/// The [`Kind`] of a named enum of the library.
macro_rules! choice {
    ($named:ty) => {
        Kind::Choice(|| <$named>::ALL.iter().map(|choice| choice.name()).collect())
    };
}
pub(super) use choice;

pub(crate) type Put<T> = fn(T, &Value) -> Parsed<T>;

/// How a value is put in its place, and how it is read back.
#[derive(Clone, Copy)]
pub(crate) enum Access {
    Channel(Put<Channel>, fn(&Channel) -> Cell),
    Link(Put<LinkBuilder>, fn(&Link) -> Cell),
    Estimator(Put<Options>, fn(&Options) -> Cell),
    /// The file gives the channel on which the other settings are put.
    TapsFile,
}

/// Reads a setting's text. It is given the text of any other setting by name.
pub(crate) type Grammar = for<'a> fn(&str, &dyn Fn(&str) -> Option<&'a str>) -> Parsed<Vec<Value>>;

/// One setting of a channel, a link, a receiver or an estimate.
pub struct Setting {
    /// As a study's key, a Python keyword and a row's field.
    pub name: &'static str,
    /// What it describes.
    pub group: Group,
    /// What its value is.
    pub kind: Kind,
    /// What stands for the value in help.
    pub placeholder: &'static str,
    /// A value other than the default.
    pub example: &'static str,
    /// Other settings, without which the example would have no effect.
    pub example_needs: &'static [(&'static str, &'static str)],
    pub(super) help: &'static str,
    /// The default in words, where reading it back does not tell it all.
    pub(super) default: Option<&'static str>,
    pub(super) scopes: &'static [Scope],
    pub(crate) access: Access,
    /// For text that its kind alone does not read.
    pub(super) grammar: Option<Grammar>,
    /// On any other channel it is refused, and has no value.
    pub(crate) belongs_to: fn(&Channel) -> bool,
    /// Whether its default means that it is not in use, so that rows leave it empty.
    pub(crate) is_optional: bool,
    /// The vector that it is one number of.
    pub(crate) component_of: Option<&'static str>,
    /// The setting whose flag gives this one, if its value has a unit. Each replaces the other.
    pub(crate) given_by: Option<&'static str>,
    /// On an axis, before the unit.
    pub(crate) title: &'static str,
    /// In a legend, with `{}` for the value and its unit.
    pub(crate) legend: &'static str,
}

impl Setting {
    /// What an entry need not say.
    pub(super) const PLAIN: Self = Self {
        name: "",
        group: Group::Channel,
        kind: Kind::File,
        placeholder: "N",
        example: "",
        example_needs: &[],
        help: "",
        default: None,
        scopes: &[],
        access: Access::TapsFile,
        grammar: None,
        belongs_to: |_| true,
        is_optional: false,
        component_of: None,
        given_by: None,
        title: "",
        legend: "",
    };

    /// Its name as a flag, without the dashes in front.
    pub fn flag(&self) -> String {
        self.given_by.unwrap_or(self.name).replace('_', "-")
    }

    /// Whether it takes a list or a range, and makes a point of each value.
    pub fn sweeps(&self) -> bool {
        self.group != Group::Estimate && matches!(self.kind, Kind::Number(_) | Kind::Signed(_))
    }

    pub(crate) fn quantity(&self) -> Quantity {
        match self.kind {
            Kind::Number(quantity) | Kind::Signed(quantity) | Kind::Vector(quantity) => quantity,
            Kind::Switch | Kind::Choice(_) | Kind::File => Quantity::Plain,
        }
    }

    /// The value that was asked for, before any budget or tuning.
    pub(crate) fn read(&self, link: &Link, options: &Options) -> Cell {
        match self.access {
            _ if !(self.belongs_to)(link.channel()) => Cell::Empty,
            Access::Channel(_, read) => read(link.channel()),
            Access::Link(_, read) => read(link),
            Access::Estimator(_, read) => read(options),
            Access::TapsFile => Cell::Empty,
        }
    }

    pub(crate) fn default_value(&self) -> Cell {
        static LINK: LazyLock<Link> = LazyLock::new(|| {
            let link = "uncoded".parse().and_then(|code| Link::builder(code).build());
            link.expect("the defaults make a link")
        });
        self.read(&LINK, &Options::default())
    }

    /// A value with its unit, for a legend or a sentence.
    pub(crate) fn describe(&self, value: &Cell) -> String {
        let is_word = matches!(value, Cell::Text(text) if !text.contains(','));
        let unit = if is_word { "" } else { self.quantity().unit() };
        let value = match value {
            Cell::Number(number) => in_full(*number),
            Cell::Text(list) if list.contains(',') => format!("({})", list.replace(',', ", ")),
            other => other.for_reading(),
        };
        let value = format!("{value} {unit}");
        match self.legend {
            "" => format!("{} {}", self.name.replace('_', " "), value.trim_end()),
            legend => legend.replace("{}", value.trim_end()),
        }
    }
}
