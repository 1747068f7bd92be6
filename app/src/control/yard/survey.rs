//! Checking a draft against recorded drives, and taking the corrections that they show.

use std::collections::BTreeSet;
use std::sync::Arc;

use leptos::prelude::*;
use web_sys::File;
use yardwatch_core::language::messages::yard::*;
use yardwatch_core::protocol::commissioning::SurveyedYard;
use yardwatch_core::survey::{Proposal, Survey};
use yardwatch_core::units::Seconds;
use yardwatch_core::yard::edit::Edit;
use yardwatch_core::yard::{LatLon, Yard};

use super::draft::Draft;
use crate::control::map::{Colour, Depth, MapCanvas};
use crate::control::outcomes::Intent;
use crate::control::ui::{Button, Checkbox, FieldValue, FoldedSection, Form, Input, UploadButton};
use crate::shell::{Translate, explain};

/// An answer, with the state of the draft that it is about.
type Outcome = Arc<(SurveyedYard, Arc<Yard>)>;

#[component]
pub fn SurveySection(draft: Draft) -> impl IntoView {
    let (outcome, hours) = (
        RwSignal::new(None::<Outcome>),
        RwSignal::new("24".to_owned()),
    );
    let declined = RwSignal::new(BTreeSet::new());
    draft.map.layer(Depth::Trains, move |canvas| {
        if let Some(outcome) = &*outcome.read_untracked() {
            let is_current = draft
                .yard
                .get_untracked()
                .is_some_and(|it| Arc::ptr_eq(&it, &outcome.1));
            draw(canvas, &outcome.0, is_current);
        }
    });
    let run = move |files: Vec<File>| {
        let Some(yard) = draft.yard.get_untracked() else {
            return;
        };
        let from = draft.control.live.now.get_untracked()
            - Seconds(hours.number().unwrap_or(0.0) * 3600.0);
        let (path, sent) = (
            format!("/api/yards/survey?from={}", from.millis()),
            yard.clone(),
        );
        draft.control.upload(
            Intent::new(SURVEY, ""),
            &path,
            &files,
            Some(yard.file()),
            move |answer| {
                declined.set(BTreeSet::new());
                outcome.set(Some(Arc::new((answer, sent))));
            },
        );
    };
    let result = move || {
        let outcome = outcome.get()?;
        Some(match Arc::ptr_eq(&draft.yard.get()?, &outcome.1) {
            true => proposals(draft, outcome.0.survey.clone(), declined),
            false => view! { <p class="hint">{SURVEY_OUTDATED.get()}</p> }.into_any(),
        })
    };
    view! {
        <FoldedSection title=SURVEY>
            <p class="hint">{SURVEY_HINT.text()}</p>
            <Form submit=SURVEY_JOURNAL on_submit=move || run(Vec::new())>
                <Input label=SURVEY_HOURS value=hours kind="number" min=1.0 max=168.0 />
            </Form>
            <div class="toolbar"><UploadButton on_files=run multiple=true>{SURVEY_FILES.text()}</UploadButton></div>
            {result}
        </FoldedSection>
    }
}

fn proposals(draft: Draft, survey: Survey, declined: RwSignal<BTreeSet<usize>>) -> AnyView {
    let [driven, total] =
        [survey.driven_m, survey.total_m].map(|it| format!("{:.1}", it.0 / 1000.0));
    let measured = SURVEY_MEASURED.with(&[("driven", &driven), ("total", &total)]);
    let error = survey
        .map_error_m
        .map(|it| SURVEY_ERROR.with(&[("metres", &it.0)]));
    let item = |(index, Proposal { evidence, at, .. }): (usize, &Proposal)| {
        let on_change = move |is_wanted: bool| {
            declined.update(|all| {
                _ = if is_wanted {
                    all.remove(&index)
                } else {
                    all.insert(index)
                }
            });
        };
        let look = move |at: LatLon| {
            draft
                .yard
                .get_untracked()
                .into_iter()
                .for_each(|it| draft.map.look_at(it.projection().to_point(at)))
        };
        let show =
            at.map(|at| view! { <Button variant="quiet" label=SHOW on_press=move || look(at) /> });
        view! { <li><Checkbox label=explain(evidence) is_checked=move || !declined.read().contains(&index) on_change />{show}</li> }
    };
    let (items, is_empty) = (
        survey.proposals.iter().enumerate().map(item).collect_view(),
        survey.proposals.is_empty(),
    );
    let apply = move || {
        let wanted = survey
            .proposals
            .iter()
            .enumerate()
            .filter(|(index, _)| !declined.read_untracked().contains(index));
        draft.apply(&Vec::from_iter(wanted.map(|(_, it)| it.edit.clone())));
    };
    view! {
        <p>{measured} " " {error} " " {is_empty.then(|| SURVEY_NONE.get())}</p>
        <ul class="proposals">{items}</ul>
        {(!is_empty).then(|| view! { <div class="toolbar"><Button variant="primary" label=SURVEY_APPLY on_press=apply /></div> })}
    }
    .into_any()
}

fn draw(canvas: &MapCanvas, SurveyedYard { survey, places }: &SurveyedYard, is_current: bool) {
    let point = |at: &LatLon| canvas.yard.projection().to_point(*at);
    canvas.faint(0.6, || {
        canvas.specks(places.iter().map(point), Colour::Fault)
    });
    for proposal in survey.proposals.iter().filter(|_| is_current) {
        if let Edit::Draw { shape, .. } | Edit::Reshape { shape, .. } = &proposal.edit {
            canvas.dashed(6.0, || {
                canvas.lines(
                    [Vec::from_iter(shape.iter().map(point))],
                    Colour::Selected,
                    2.5,
                )
            });
        }
        proposal
            .at
            .iter()
            .for_each(|at| canvas.ring(point(at), 7.0, Colour::Selected));
    }
}
