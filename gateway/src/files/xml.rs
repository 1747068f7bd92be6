//! Visits each element that `quick-xml` reads from a document, and adds the line to every error.

use std::borrow::Cow;
use std::str::FromStr;

use anyhow::{Context, Result, anyhow, ensure};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use yardwatch_core::language::messages::file;
use yardwatch_core::language::{TypedReason, Values, quoted};
use yardwatch_core::yard::LatLon;

use super::text;

pub(super) enum Step<'a> {
    Start(Element<'a>),
    /// The element's name, and the text just before its end.
    End(&'a str, &'a str),
}

pub(super) struct Element<'a>(BytesStart<'a>);

/// Calls `visit` at the start and the end of every element. Names come without their namespace.
pub(super) fn walk(
    text: &str,
    root: &str,
    mut visit: impl FnMut(Step) -> Result<()>,
) -> Result<()> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let (mut depth, mut content) = (0_usize, Cow::from(""));
    let mut step = |event| {
        match event {
            Event::Start(start) => {
                let element = Element(start);
                let name = element.name();
                ensure!(
                    depth > 0 || name == root,
                    TypedReason::new(file::WRONG_ROOT, &[("root", &root), ("name", &name)])
                );
                (depth, content) = (depth + 1, "".into());
                visit(Step::Start(element))?;
            }
            Event::End(end) => {
                depth = depth.saturating_sub(1);
                visit(Step::End(end.local_name().into_inner(), content.trim()))?;
            }
            Event::Text(text) => content = text.into_inner(),
            Event::Eof => {
                ensure!(
                    depth == 0,
                    TypedReason::new(file::CUT_SHORT, &[("root", &root)])
                );
                return Ok(false);
            }
            _ => {}
        }
        Ok(true)
    };
    loop {
        let event = reader
            .read_event()
            .map_err(|error| anyhow!(TypedReason::new(file::BAD_XML, &[("detail", &error)])));
        let line = || text::at_line(text::line_at(text, reader.buffer_position() as usize));
        if !event.and_then(&mut step).with_context(line)? {
            return Ok(());
        }
    }
}

impl Element<'_> {
    pub fn name(&self) -> &str {
        self.0.local_name().into_inner()
    }

    pub fn text(&self, attribute: &str) -> Result<Option<Cow<'_, str>>> {
        let found = self.0.try_get_attribute(attribute)?;
        let value = found.map(|found| found.normalized_value(XmlVersion::Implicit1_0));
        Ok(value.transpose()?)
    }

    pub fn optional<T: FromStr>(&self, attribute: &str) -> Result<Option<T>> {
        let parse = |text: Cow<str>| {
            let refusal = |_| {
                anyhow!(TypedReason::new(
                    file::BAD_ATTRIBUTE,
                    &[("attribute", &attribute), ("text", &quoted(&text))]
                ))
            };
            text.trim().parse().map_err(refusal)
        };
        self.text(attribute)?.map(parse).transpose()
    }

    pub fn required<T: FromStr>(&self, attribute: &str) -> Result<T> {
        let values: Values = &[("element", &self.name()), ("attribute", &attribute)];
        self.optional(attribute)?
            .ok_or_else(|| TypedReason::new(file::NO_ATTRIBUTE, values).into())
    }

    pub fn place(&self, lat: &str, lon: &str) -> Result<LatLon> {
        Ok(LatLon {
            lat: self.required(lat)?,
            lon: self.required(lon)?,
        })
    }
}
