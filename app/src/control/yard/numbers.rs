//! A form for some numbers of a yard file, from a table of them.

use leptos::prelude::*;
use yardwatch_core::yard::YardFile;

use super::draft::Draft;
use crate::control::ui::{FieldValue, Input, following};
use crate::shell::Message;

/// `index` is that of the entry that a card is about. The yard's own check holds the limits.
pub struct Number {
    pub label: Message,
    pub is_optional: bool,
    pub read: fn(&YardFile, usize) -> Option<f64>,
    pub write: fn(&mut YardFile, usize, Option<f64>),
}

/// A [`Number`] for a field that always has a value: `number!(LABEL, |file, index| file.a[index].b)`.
macro_rules! number {
    ($label:expr, |$file:ident, $index:tt| $field:expr) => {
        $crate::control::yard::numbers::Number {
            label: $label,
            is_optional: false,
            read: |$file, $index| Some(f64::from($field)),
            write: |$file, $index, value| value.into_iter().for_each(|it| $field = it as _),
        }
    };
}
pub(super) use number;

#[derive(Clone, Copy)]
pub struct Numbers {
    table: &'static [Number],
    index: usize,
    values: StoredValue<Vec<RwSignal<String>>>,
}

impl Numbers {
    /// `count` gives how many entries there are, since one may be deleted while its card is open.
    pub fn new(
        draft: Draft,
        table: &'static [Number],
        index: usize,
        count: fn(&YardFile) -> usize,
    ) -> Self {
        let value = |number: &'static Number| {
            let read = move || {
                (number.read)(
                    draft
                        .yard
                        .get()
                        .filter(|it| index < count(it.file()))?
                        .file(),
                    index,
                )
            };
            following(move || read().map(|it| it.to_string()).unwrap_or_default())
        };
        let values = StoredValue::new(table.iter().map(value).collect());
        Self {
            table,
            index,
            values,
        }
    }

    pub fn inputs(self) -> AnyView {
        let fields = self.table.iter().zip(self.values.get_value());
        let inputs = fields.map(|(it, value)| view! { <Input label=it.label value kind="number" step="any" required=!it.is_optional /> });
        inputs.collect_view().into_any()
    }

    pub fn write(self, file: &mut YardFile) {
        for (number, value) in self.table.iter().zip(self.values.get_value()) {
            (number.write)(file, self.index, value.number());
        }
    }
}
