//! What calamine does not tell of a workbook: its hidden rows, and whether it was calculated.

use std::io::BufReader;
use std::ops::RangeInclusive;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use crate::reader::binary::source::Source;
use crate::reader::fault::{Fault, Reading};

/// Of one sheet.
#[derive(Default)]
pub(super) struct Markup {
    /// The writer asks for every formula to be calculated on opening: it could not do so itself.
    pub awaits_calculation: bool,
    /// Formulas are calculated only on demand, and not on saving.
    pub may_be_stale: bool,
    /// How many hidden rows hold a value, and the first of them, from 1.
    pub hidden_rows: Option<(usize, usize)>,
    /// From 1.
    pub hidden_columns: Vec<RangeInclusive<usize>>,
}

impl Markup {
    pub fn read(archive: &ZipArchive<Source>, sheet: &str) -> Reading<Self> {
        let (mut markup, mut id, mut path) = (Self::default(), None, None);
        let Some(book) = find_part(archive, "workbook.xml") else { return Ok(markup) };
        for_each_tag(archive, book, |name, tag| match name {
            "sheet" if attribute(tag, "name").as_deref() == Some(sheet) => {
                id = attribute(tag, "id")
            }
            "calcPr" => {
                markup.awaits_calculation = switch(tag, "fullCalcOnLoad") == Some(true);
                markup.may_be_stale = attribute(tag, "calcMode").as_deref() == Some("manual")
                    && switch(tag, "calcOnSave") == Some(false);
            }
            _ => {}
        })?;
        if let Some(links) = find_part(archive, "workbook.xml.rels") {
            for_each_tag(archive, links, |name, tag| {
                if name == "Relationship" && attribute(tag, "Id") == id {
                    path = attribute(tag, "Target");
                }
            })?;
        }
        let Some(part) = path.and_then(|path| find_part(archive, &path)) else { return Ok(markup) };
        let (mut row, mut is_hidden) = (0usize, false);
        let number = |tag: &BytesStart, name| attribute(tag, name)?.parse().ok();
        for_each_tag(archive, part, |name, tag| match name {
            "row" => {
                row = number(tag, "r").unwrap_or(row.saturating_add(1));
                is_hidden = switch(tag, "hidden") == Some(true);
            }
            "v" | "is" if std::mem::take(&mut is_hidden) => {
                markup.hidden_rows.get_or_insert((0, row)).0 += 1
            }
            "col" if switch(tag, "hidden") == Some(true) => {
                let span = number(tag, "min").zip(number(tag, "max"));
                markup.hidden_columns.extend(span.map(|(first, last)| first..=last));
            }
            _ => {}
        })?;
        Ok(markup)
    }
}

/// The index of the part whose path ends so.
pub(super) fn find_part(archive: &ZipArchive<Source>, ending: &str) -> Option<usize> {
    let ending = format!("/{}", ending.trim_start_matches('/')).to_lowercase();
    let path = |name| format!("/{}", String::from_utf8_lossy(name)).replace('\\', "/");
    archive.file_names_raw().position(|name| path(name).to_lowercase().ends_with(&ending))
}

fn for_each_tag(
    archive: &ZipArchive<Source>,
    part: usize,
    mut visit: impl FnMut(&str, &BytesStart),
) -> Reading<()> {
    let mut archive = archive.clone();
    let part = archive.by_index(part).map_err(Fault::damaged)?;
    let (mut reader, mut buffer) = (Reader::from_reader(BufReader::new(part)), Vec::new());
    reader.config_mut().check_end_names = false;
    loop {
        match reader.read_event_into(&mut buffer).map_err(Fault::damaged)? {
            Event::Start(tag) | Event::Empty(tag) => visit(tag.local_name().as_ref(), &tag),
            Event::Eof => return Ok(()),
            _ => {}
        }
        buffer.clear();
    }
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let found = tag.attributes().flatten().find(|it| it.key.local_name().as_ref() == name)?;
    Some(quick_xml::escape::unescape(&found.value).ok()?.into_owned())
}

fn switch(tag: &BytesStart, name: &str) -> Option<bool> {
    attribute(tag, name).map(|value| value == "1" || value == "true")
}
