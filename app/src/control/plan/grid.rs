//! A table of orders whose cells are edited in place, and into which rows can be pasted.

use leptos::ev::{ClipboardEvent, KeyboardEvent};
use leptos::prelude::*;
use web_sys::HtmlElement;
use yardwatch_core::language::messages::plan::*;
use yardwatch_core::plan::Change;
use yardwatch_core::plan::api::{Pasted, PastedTable};

use super::state::PlanState;
use crate::control::outcomes::Intent;
use crate::control::ui::{Button, ScrollArea, Tone};
use crate::shell::{Message, Translate};

/// How one column is edited. Its values are text, and a ticked box is any that is not blank.
#[derive(Clone)]
pub enum Editor {
    /// It is given for a new row, and never changed.
    Id,
    Number,
    Time,
    Tick,
    /// With the words for a blank value, if that is allowed.
    OneOf(Vec<String>, Option<Message>),
}

#[derive(Clone, Default, PartialEq)]
pub struct GridRow {
    pub id: String,
    /// One for each editable column.
    pub values: Vec<String>,
    /// One for each of the further columns.
    pub facts: Vec<String>,
    pub note: String,
    pub tone: Tone,
    pub is_over: bool,
}

/// What a table is of.
pub struct Grid {
    pub table: PastedTable,
    pub columns: Vec<(Message, Editor)>,
    pub facts: Vec<Message>,
    pub add: Message,
    /// The values that the row for a new order starts with.
    pub blank: Vec<String>,
    /// The order that a row's id and values stand for. A new row has a blank id.
    pub set: fn(PlanState, &str, &[String]) -> Option<Change>,
    pub cancel: fn(String) -> Change,
}

#[component]
pub fn OrderGrid(
    plan: PlanState,
    grid: Grid,
    #[prop(into)] rows: Signal<Vec<GridRow>>,
) -> impl IntoView {
    let (rows, can_amend) = (Memo::new(move |_| rows.get()), plan.can_amend());
    let headings = grid
        .columns
        .iter()
        .map(|(label, _)| *label)
        .chain(grid.facts.clone());
    let headings = headings
        .map(|it| view! { <th scope="col">{it.text()}</th> })
        .collect_view();
    let (table, grid) = (grid.table, StoredValue::new(grid));
    let ids = move || Vec::from_iter(rows.read().iter().map(|row| row.id.clone()));
    let order_row = move |id: String| {
        let row = Memo::new(move |_| {
            rows.read()
                .iter()
                .find(|it| it.id == id)
                .cloned()
                .unwrap_or_default()
        });
        view! { <OrderRow plan grid row /> }
    };
    let paste = move |event: ClipboardEvent| {
        let text = event
            .clipboard_data()
            .and_then(|it| it.get_data("text/plain").ok());
        if let Some(text) = text.filter(|it| can_amend && it.trim().contains(['\t', '\n'])) {
            event.prevent_default();
            let utc_offset_min = -js_sys::Date::new_0().get_timezone_offset() as i32;
            let (rows, intent) = (
                Pasted {
                    table,
                    text,
                    utc_offset_min,
                },
                Intent::new(PASTE, "").done(None),
            );
            plan.control
                .post(intent, "/api/plan/paste", &rows, move |changes| {
                    plan.amend(changes, || {})
                });
        }
    };
    view! {
        <div on:paste=paste>
            <ScrollArea class="order-rows">
                <table class="table orders">
                    <thead><tr>{headings}<td /></tr></thead>
                    <For each=ids key=String::clone children=order_row />
                    {can_amend.then(|| view! { <NewRow plan grid /> })}
                </table>
            </ScrollArea>
        </div>
    }
    .into_any()
}

#[component]
fn OrderRow(plan: PlanState, grid: StoredValue<Grid>, row: Memo<GridRow>) -> impl IntoView {
    let id = StoredValue::new(row.read_untracked().id.clone());
    let is_fixed = Signal::derive(move || row.read().is_over || !plan.can_amend());
    let columns = grid.read_value().columns.clone();
    let (width, facts) = (columns.len(), grid.read_value().facts.len());
    let cells = columns
        .into_iter()
        .enumerate()
        .map(|(index, (label, editor))| {
            let value =
                Memo::new(move |_| row.read().values.get(index).cloned().unwrap_or_default());
            if matches!(editor, Editor::Id) {
                return view! { <th scope="row">{value}</th> }.into_any();
            }
            let on_edit = move |typed: String| {
                let mut values = row.read_untracked().values.clone();
                values[index] = typed;
                let change = (grid.read_value().set)(plan, &id.read_value(), &values);
                change
                    .into_iter()
                    .for_each(|change| plan.amend(vec![change], || {}));
            };
            let label = Signal::derive(move || {
                CELL.with(&[("column", &label.get()), ("id", &*id.read_value())])
            });
            view! { <td><Cell editor label value is_fixed on_edit /></td> }.into_any()
        });
    let fact =
        move |index: usize| view! { <td>{move || row.read().facts.get(index).cloned()}</td> };
    let cancel = move || {
        let question = CANCEL_QUESTION.with(&[("id", &*id.read_value())]);
        let change = (grid.read_value().cancel)(id.get_value());
        plan.control.confirm(question, CHANGE_ORDER, move || {
            plan.amend(vec![change.clone()], || {})
        });
    };
    view! {
        <tbody data-tone=move || row.read().tone.name()>
            <tr>
                {cells.collect_view()}
                {(0..facts).map(fact).collect_view()}
                <td class="press">
                    <Show when=move || !is_fixed.get()><Button variant="quiet" label=CANCEL_ORDER on_press=cancel /></Show>
                </td>
            </tr>
            <tr class="note" hidden=move || row.read().note.is_empty()>
                <td colspan=width + facts + 1>{move || row.read().note.clone()}</td>
            </tr>
        </tbody>
    }
    .into_any()
}

#[component]
fn NewRow(plan: PlanState, grid: StoredValue<Grid>) -> impl IntoView {
    let values = RwSignal::new(grid.read_value().blank.clone());
    let (columns, add, facts) = grid.with_value(|it| (it.columns.clone(), it.add, it.facts.len()));
    let has_id = matches!(columns[0].1, Editor::Id);
    let cells = columns
        .into_iter()
        .enumerate()
        .map(|(index, (label, editor))| {
            let value = Memo::new(move |_| values.read()[index].clone());
            let label = Signal::derive(move || NEW_CELL.with(&[("column", &label.get())]));
            let on_edit = move |typed| values.write()[index] = typed;
            view! { <td><Cell editor label value is_fixed=false on_edit /></td> }
        });
    let on_press = move || {
        let typed = values.get_untracked();
        let id = if has_id { typed[0].trim() } else { "" };
        match (grid.read_value().set)(plan, id, &typed) {
            Some(change) => plan.amend(vec![change], move || {
                values.write()[..usize::from(has_id)].fill(String::new())
            }),
            None => plan.control.refuse(INCOMPLETE.get().into()),
        }
    };
    view! {
        <tfoot>
            <tr>{cells.collect_view()}<td class="press" colspan=facts + 1><Button label=add on_press /></td></tr>
        </tfoot>
    }
    .into_any()
}

/// It reports what was typed when it is left, and then shows `value` again. So a change that is
/// refused never looks as if it had been made.
#[component]
fn Cell(
    editor: Editor,
    label: Signal<String>,
    value: Memo<String>,
    #[prop(into)] is_fixed: Signal<bool>,
    #[prop(into)] on_edit: Callback<String>,
) -> impl IntoView {
    let edited = Trigger::new();
    let shown = move || (edited.track(), value.get()).1;
    let commit = move |typed: String| {
        if typed != value.get_untracked() {
            on_edit.run(typed);
            edited.notify();
        }
    };
    let kind = match editor {
        Editor::OneOf(names, blank) => {
            let blank = blank.map(|words| (String::new(), Some(words)));
            let options = blank
                .into_iter()
                .chain(names.into_iter().map(|name| (name, None)));
            let options = options.map(|(name, words): (String, Option<Message>)| {
                let (own, text) = (name.clone(), name.clone());
                let text = move || words.map_or(text.clone(), |it| it.get().into());
                view! { <option value=name prop:selected=move || shown() == own>{text}</option> }
            });
            let options = options.collect_view();
            return view! {
                <select aria-label=label disabled=is_fixed prop:value=shown on:change=move |it| commit(event_target_value(&it))>
                    {options}
                </select>
            }
            .into_any();
        }
        Editor::Tick => {
            let change = move |event| {
                commit(
                    if event_target_checked(&event) {
                        "yes"
                    } else {
                        ""
                    }
                    .into(),
                )
            };
            return view! {
                <input type="checkbox" aria-label=label disabled=is_fixed prop:checked=move || !shown().is_empty() on:change=change />
            }
            .into_any();
        }
        Editor::Id => "text",
        Editor::Number => "number",
        Editor::Time => "datetime-local",
    };
    let leave_on_enter = |event: KeyboardEvent| {
        if event.key() == "Enter" {
            event_target::<HtmlElement>(&event).blur().ok();
        }
    };
    view! {
        <input
            type=kind
            aria-label=label
            disabled=is_fixed
            prop:value=shown
            on:blur=move |event| commit(event_target_value(&event))
            on:keydown=leave_on_enter
        />
    }
    .into_any()
}
