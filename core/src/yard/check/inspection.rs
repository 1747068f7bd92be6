//! The tests that every validator is made of.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use super::{Finding, MAX_ENTRIES, Object, Reason};
use crate::collect::CollectByInsertion;
use crate::units::Metres;
use crate::yard::{YardFile, ZoneEntry};

const MAX_ID_CHARS: usize = 100;

pub(super) struct Inspection<'a> {
    zones: BTreeMap<&'a str, &'a ZoneEntry>,
    findings: Vec<Finding>,
}

/// The inspection of one object.
pub(super) struct Subject<'i, 'a> {
    object: Object,
    inspection: &'i mut Inspection<'a>,
}

/// The ids in one table.
pub(super) struct Ids<'a> {
    table: &'static str,
    ids: BTreeSet<&'a str>,
}

impl<'a> Ids<'a> {
    pub fn of<T>(table: &'static str, entries: &'a [T], id: fn(&T) -> &String) -> Self {
        let ids = entries
            .iter()
            .map(|entry| id(entry).as_str())
            .collect_by_insertion();
        Self { table, ids }
    }
}

impl<'a> Inspection<'a> {
    pub fn of(file: &'a YardFile) -> Self {
        Self {
            zones: file
                .zones
                .iter()
                .map(|zone| (&*zone.id, zone))
                .collect_by_insertion(),
            findings: Vec::new(),
        }
    }

    pub fn object(&mut self, object: Object) -> Subject<'_, 'a> {
        Subject {
            object,
            inspection: self,
        }
    }

    /// Checks a table's size and ids, and has `inspect` check the rest of each entry.
    pub fn table<T>(
        &mut self,
        table: &'static str,
        entries: &[T],
        id: fn(&T) -> &String,
        mut inspect: impl FnMut(&T, &mut Subject),
    ) {
        let mut top = self.object(Object::top());
        top.count(table, entries.len(), 0..=MAX_ENTRIES);
        let mut seen = BTreeSet::new();
        for (index, entry) in entries.iter().enumerate() {
            let id = id(entry);
            let mut subject = self.object(Object::entry(table, index, id));
            if !(1..=MAX_ID_CHARS).contains(&id.chars().count()) || id.contains(char::is_control) {
                subject.report("id", Reason::BadId(MAX_ID_CHARS));
            }
            if !seen.insert(id) {
                subject.report("id", Reason::DuplicateId);
            }
            inspect(entry, &mut subject);
        }
    }

    pub fn into_findings(self) -> Vec<Finding> {
        self.findings
    }
}

impl<'a> Subject<'_, 'a> {
    pub fn report(&mut self, field: &'static str, reason: Reason) {
        let finding = Finding::new(self.object.clone(), field, reason);
        self.inspection.findings.push(finding);
    }

    /// An optional value passes when it is absent.
    pub fn range(
        &mut self,
        field: &'static str,
        value: impl Into<Option<f64>>,
        range: RangeInclusive<f64>,
    ) {
        if let Some(value) = value.into().filter(|value| !range.contains(value)) {
            let (low, high) = range.into_inner();
            self.report(field, Reason::OutOfRange { value, low, high });
        }
    }

    pub fn count(&mut self, field: &'static str, count: usize, range: RangeInclusive<usize>) {
        if !range.contains(&count) {
            let (low, high) = range.into_inner();
            self.report(field, Reason::Count { count, low, high });
        }
    }

    pub fn topic_level(&mut self, id: &str) {
        if id.contains(['/', '+', '#']) {
            self.report("id", Reason::NotATopicLevel);
        }
    }

    pub fn reference(&mut self, field: &'static str, id: &str, among: &Ids) {
        if !among.ids.contains(id) {
            self.missing(field, among.table, id);
        }
    }

    /// The zone that `field` names, or a finding that there is none.
    pub fn zone(&mut self, field: &'static str, id: &str) -> Option<&'a ZoneEntry> {
        let zone = self.inspection.zones.get(id).copied();
        if zone.is_none() {
            self.missing(field, "zone", id);
        }
        zone
    }

    /// A zone and an offset on it, each with the field that holds it.
    pub fn place(&mut self, zone: (&'static str, &str), offset: (&'static str, Metres)) {
        if let Some(zone) = self.zone(zone.0, zone.1) {
            self.range(offset.0, offset.1.0, 0.0..=zone.length_m.0);
        }
    }

    fn missing(&mut self, field: &'static str, table: &'static str, id: &str) {
        let id = id.into();
        self.report(field, Reason::Missing { table, id });
    }
}
