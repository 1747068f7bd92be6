//! A table whose rows keep their elements as their values change, so the keyboard keeps its place.

use std::sync::Arc;

use leptos::prelude::*;

use super::elements::{self, Handler, Source, nothing, when};
use super::tone::Tone;
use crate::shell::{Message, Translate};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Row {
    /// Unique in its table. The table's handlers are given it.
    pub key: String,
    pub tone: Tone,
    pub cells: Vec<String>,
    /// A second line, across the table.
    pub note: String,
    pub hides_button: bool,
    pub is_selected: bool,
}

impl Row {
    pub fn new(key: impl ToString, cells: Vec<String>) -> Self {
        Self {
            key: key.to_string(),
            cells,
            ..Self::default()
        }
    }
}

#[derive(Clone)]
pub struct Table {
    columns: &'static [Message],
    rows: Source<Vec<Row>>,
    empty: Message,
    open: Option<Handler<String>>,
    button: Option<(Message, Handler<String>)>,
}

impl Table {
    /// `empty` is said in place of a table with no rows.
    pub fn new(
        columns: &'static [Message],
        empty: Message,
        rows: impl Fn() -> Vec<Row> + Send + Sync + 'static,
    ) -> Self {
        Self {
            columns,
            rows: Arc::new(rows),
            empty,
            open: None,
            button: None,
        }
    }

    /// Makes each row's first cell a button.
    pub fn on_open(mut self, open: impl Fn(String) + Send + Sync + 'static) -> Self {
        self.open = Some(Arc::new(open));
        self
    }

    /// Ends each row with a button.
    pub fn button(
        mut self,
        label: Message,
        press: impl Fn(String) + Send + Sync + 'static,
    ) -> Self {
        self.button = Some((label, Arc::new(press)));
        self
    }

    pub fn view(self) -> AnyView {
        let source = Arc::clone(&self.rows);
        let rows = Memo::new(move |_| source());
        let keys =
            move || rows.with(|rows| rows.iter().map(|row| row.key.clone()).collect::<Vec<_>>());
        let is_empty = move || rows.with(Vec::is_empty);
        let empty = self.empty;
        let heads = self
            .columns
            .iter()
            .map(|column| view! { <th scope="col">{column.text()}</th> });
        let (heads, spare) = (
            heads.collect_view(),
            self.button.is_some().then(|| view! { <td /> }),
        );
        view! {
            <table class="table" hidden=is_empty>
                <thead><tr>{heads}{spare}</tr></thead>
                <For each=keys key=String::clone children=move |key| self.row(rows, key) />
            </table>
            {when(is_empty, move || elements::hint(empty))}
        }
        .into_any()
    }

    fn row(&self, rows: Memo<Vec<Row>>, key: String) -> AnyView {
        let own = key.clone();
        let row = Memo::new(move |_| {
            rows.with(|rows| {
                rows.iter()
                    .find(|row| row.key == own)
                    .cloned()
                    .unwrap_or_default()
            })
        });
        let cell = move |index: usize| {
            move || row.with(|row| row.cells.get(index).cloned().unwrap_or_default())
        };
        let first = match self.open.clone() {
            Some(open) => {
                let key = key.clone();
                view! { <button type="button" class="open" on:click=move |_| open(key.clone())>{cell(0)}</button> }.into_any()
            }
            None => cell(0).into_any(),
        };
        let rest = (1..self.columns.len()).map(|index| view! { <td>{cell(index)}</td> });
        let last = self.button.clone().map_or_else(nothing, |(label, press)| {
            let button = move || {
                let (press, key) = (Arc::clone(&press), key.clone());
                elements::button("button", label, move || press(key.clone()))
            };
            view! { <td class="press">{when(move || !row.with(|row| row.hides_button), button)}</td> }.into_any()
        });
        let width = self.columns.len() + usize::from(self.button.is_some());
        view! {
            <tbody data-tone=move || row.with(|row| row.tone.name()) class:selected=move || row.with(|row| row.is_selected)>
                <tr><th scope="row">{first}</th>{rest.collect_view()}{last}</tr>
                <tr class="note" hidden=move || row.with(|row| row.note.is_empty())>
                    <td colspan=width.to_string()>{move || row.with(|row| row.note.clone())}</td>
                </tr>
            </tbody>
        }
        .into_any()
    }
}
