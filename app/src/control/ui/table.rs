//! A table whose rows keep their elements as their values change, so the keyboard focus stays.

use std::hash::Hash;

use leptos::prelude::*;
use yardwatch_core::language::messages::common::{NONE, REPORT};

use super::elements::Button;
use super::tone::Tone;
use crate::shell::{Message, Translate};

#[derive(Debug, Clone, PartialEq)]
pub struct Row<Key = String> {
    /// Unique in its table. The table's callbacks are given it.
    pub key: Key,
    pub tone: Tone,
    pub cells: Vec<String>,
    /// A second line, across the table.
    pub note: String,
    /// The address of its incident report, which is linked to in the second line.
    pub report: Option<String>,
    pub hides_button: bool,
    pub is_selected: bool,
}

impl<Key> Row<Key> {
    pub fn new(key: Key, cells: impl Into<Vec<String>>) -> Self {
        Self {
            key,
            tone: Tone::Normal,
            cells: cells.into(),
            note: String::new(),
            report: None,
            hides_button: false,
            is_selected: false,
        }
    }
}

#[component]
pub fn Table<Key>(
    #[prop(into)] columns: Vec<Message>,
    #[prop(into)] rows: Signal<Vec<Row<Key>>>,
    /// Shown in place of a table with no rows.
    #[prop(into, default = NONE.into())]
    empty: Signal<Message>,
    /// Makes each row's first cell a button.
    #[prop(optional, into)]
    on_open: Option<Callback<Key>>,
    /// The label of a button at the end of each row, which calls `on_button`.
    #[prop(default = None, into)]
    button: Option<Message>,
    #[prop(optional, into)] on_button: Option<Callback<Key>>,
) -> impl IntoView
where
    Key: Clone + Eq + Hash + Send + Sync + 'static,
{
    let rows = Memo::new(move |_| rows.get());
    let keys = move || Vec::from_iter(rows.read().iter().map(|row| row.key.clone()));
    let is_empty = move || rows.read().is_empty();
    let (width, button) = (columns.len(), button.zip(on_button));
    let table_row = move |key: Key| {
        let row = Memo::new(move |_| {
            let found = rows.read().iter().find(|row| row.key == key).cloned();
            found.unwrap_or_else(|| Row::new(key.clone(), []))
        });
        view! { <TableRow row width on_open button /> }
    };
    let heading = |column: Message| view! { <th scope="col">{column.text()}</th> };
    view! {
        <table class="table" hidden=is_empty>
            <thead>
                <tr>{columns.into_iter().map(heading).collect_view()}{button.map(|_| view! { <td /> })}</tr>
            </thead>
            <For each=keys key=Key::clone children=table_row />
        </table>
        <Show when=is_empty><p class="hint">{move || empty.get().get()}</p></Show>
    }
    .into_any()
}

#[component]
fn TableRow<Key>(
    row: Memo<Row<Key>>,
    /// The number of columns, without the button's.
    width: usize,
    on_open: Option<Callback<Key>>,
    button: Option<(Message, Callback<Key>)>,
) -> impl IntoView
where
    Key: Clone + Send + Sync + 'static,
{
    let key = move || row.read_untracked().key.clone();
    let report = Memo::new(move |_| row.read().report.clone());
    let cell = move |index: usize| move || row.read().cells.get(index).cloned().unwrap_or_default();
    let first = match on_open {
        Some(on_open) => view! {
            <button type="button" class="open" on:click=move |_| on_open.run(key())>{cell(0)}</button>
        }
        .into_any(),
        None => cell(0).into_any(),
    };
    let rest = (1..width).map(|index| view! { <td>{cell(index)}</td> });
    let last = button.map(|(label, on_button)| {
        view! {
            <td class="press">
                <Show when=move || !row.read().hides_button>
                    <Button label on_press=move || on_button.run(key()) />
                </Show>
            </td>
        }
    });
    view! {
        <tbody data-tone=move || row.read().tone.name() class:selected=move || row.read().is_selected>
            <tr><th scope="row">{first}</th>{rest.collect_view()}{last}</tr>
            <tr class="note" hidden=move || row.read().note.is_empty() && report.read().is_none()>
                <td colspan=width + usize::from(button.is_some())>
                    {move || report.get().map(|href| view! { <a href=href>{REPORT.text()}</a> })}
                    {move || row.read().note.clone()}
                </td>
            </tr>
        </tbody>
    }
    .into_any()
}
