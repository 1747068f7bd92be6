//! The editor's tools, and what a click or a drag on the map does with each.

use std::rc::Rc;
use std::sync::Arc;

use leptos::prelude::*;
use web_sys::{Element, KeyboardEvent};
use yardwatch_core::language::messages::frame::CANCEL;
use yardwatch_core::language::messages::yard::*;
use yardwatch_core::units::Metres;
use yardwatch_core::yard::edit::{Edit, Fixture};
use yardwatch_core::yard::{LatLon, NodeId, Point, Snap, Yard, ZoneId};

use super::draft::{Draft, Picked};
use super::fixtures;
use crate::control::map::{Camera, Colour, Depth, MapCanvas, TapHandler};
use crate::control::scene::{REACH_PX, Selection};
use crate::control::ui::Button;
use crate::shell::{Message, Translate};

/// A drawn point this near to a track joins it. It is less than for picking, so that a track can be
/// drawn beside another.
const JOINS_PX: f64 = 7.0;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Tool {
    Select,
    Several,
    Draw,
    Move,
    Split,
    Add(Fixture),
}

/// Each with its label and its hint.
const TOOLS_OFFERED: [(Tool, Message, Message); 11] = [
    (Tool::Select, TOOL_SELECT, HINT_SELECT),
    (Tool::Several, TOOL_SEVERAL, HINT_SEVERAL),
    (Tool::Draw, TOOL_DRAW, HINT_DRAW),
    (Tool::Move, TOOL_MOVE, HINT_MOVE),
    (Tool::Split, TOOL_SPLIT, HINT_SPLIT),
    (Tool::Add(Fixture::Stop), STOP, HINT_ADD),
    (Tool::Add(Fixture::Sign), SIGN, HINT_ADD),
    (Tool::Add(Fixture::Beacon), BEACON, HINT_ADD),
    (Tool::Add(Fixture::Detector), DETECTOR, HINT_ADD),
    (Tool::Add(Fixture::Derailer), DERAILER, HINT_ADD),
    (Tool::Add(Fixture::Crossing), CROSSING, HINT_ADD),
];

#[derive(Clone, Copy)]
struct Tools {
    draft: Draft,
    tool: RwSignal<Tool>,
    /// The track that is being drawn: each point, and whether it lies on a track.
    line: RwSignal<Vec<(LatLon, bool)>>,
    /// The points that what is being dragged is joined to.
    anchors: StoredValue<Vec<Point>>,
}

#[component]
pub fn Toolbar(draft: Draft) -> impl IntoView {
    let tools = Tools {
        draft,
        tool: RwSignal::new(Tool::Select),
        line: RwSignal::default(),
        anchors: StoredValue::default(),
    };
    draft
        .map
        .on_tap(move |point, camera| _ = tools.tap(point, camera));
    draft
        .map
        .on_grab(move |point, camera| tools.grab(point, camera));
    draft
        .map
        .layer(Depth::OverTrains, move |canvas| tools.draw(canvas));
    let keys = window_event_listener(leptos::ev::keydown, move |event| tools.key(&event));
    on_cleanup(move || keys.remove());
    let button = move |(tool, label, _): (Tool, Message, Message)| {
        let is_chosen = move || (tools.tool.get() == tool).to_string();
        view! { <button type="button" class="button" aria-pressed=is_chosen on:click=move |_| tools.choose(tool)>{label.text()}</button> }
    };
    let step = move |side: usize, label: Message, step: fn(Draft)| {
        view! { <button type="button" class="button" disabled=move || !draft.can_step()[side] on:click=move |_| step(draft)>{label.text()}</button> }
    };
    let hint = move || {
        TOOLS_OFFERED
            .iter()
            .find(|it| it.0 == tools.tool.get())
            .map(|it| it.2.get())
    };
    let (track, marks) = TOOLS_OFFERED.split_at(5);
    view! {
        <div class="edit-tools" role="toolbar" aria-label=TOOLS.text() hidden=move || draft.is_blank() && draft.can_step() == [false; 2]>
            <div class="group">{track.iter().copied().map(button).collect_view()}</div>
            <div class="group">{marks.iter().copied().map(button).collect_view()}</div>
            <div class="group undo">{step(0, UNDO, Draft::undo)} {step(1, REDO, Draft::redo)}</div>
            <div class="tool-hint">
                <p class="hint">{hint}</p>
                <Show when=move || { tools.line.read().len() > 1 }><Button variant="primary" label=FINISH on_press=move || tools.finish() /></Show>
                <Show when=move || !tools.line.read().is_empty()><Button label=CANCEL on_press=move || tools.line.set(Vec::new()) /></Show>
                <Show when=move || tools.tool.get() == Tool::Several><Button label=ALL_IN_VIEW on_press=move || _ = tools.pick_all_in_view() /></Show>
            </div>
        </div>
    }
    .into_any()
}

fn track_near(yard: &Yard, point: Point, camera: Camera, pixels: f64) -> Option<Snap> {
    yard.nearest_track(point)
        .filter(|it| it.distance.0 <= pixels / camera.scale)
}

impl Tools {
    fn yard(self) -> Option<Arc<Yard>> {
        self.draft.map.yard.get_untracked()
    }

    fn choose(self, tool: Tool) {
        self.tool.set(tool);
        self.line.set(Vec::new());
        if !matches!(tool, Tool::Select | Tool::Several) {
            self.draft.picked.set(None);
        }
    }

    /// A field keeps its own keys.
    fn key(self, event: &KeyboardEvent) {
        if event_target::<Element>(event).matches("input, textarea, select, dialog *") != Ok(false)
        {
            return;
        }
        match (
            &*event.key().to_lowercase(),
            event.ctrl_key() || event.meta_key(),
        ) {
            ("z", true) if !event.shift_key() => self.draft.undo(),
            ("z" | "y", true) => self.draft.redo(),
            ("enter", false) if self.line.read_untracked().len() > 1 => self.finish(),
            ("escape", false) => self.choose(Tool::Select),
            _ => return,
        }
        event.prevent_default();
    }

    fn tap(self, point: Point, camera: Camera) -> Option<()> {
        let (yard, draft) = (self.yard()?, self.draft);
        let track = track_near(&yard, point, camera, REACH_PX).map(|it| it.position);
        match self.tool.get_untracked() {
            Tool::Select => draft.picked.set(pick(&yard, point, camera)),
            Tool::Move => {}
            Tool::Several => self.toggle(track?.zone()),
            Tool::Draw => self.add_point(&yard, point, camera),
            Tool::Split => {
                let place = yard.place_entry(track?);
                draft.apply(&[Edit::Split {
                    zone: place.zone,
                    offset: place.offset_m,
                }]);
            }
            Tool::Add(kind) => {
                let at = yard.projection().to_lat_lon(yard.pose(track?)?.point);
                if draft.apply(&[Edit::Add { kind, at }]) && kind != Fixture::Sign {
                    self.tool.set(Tool::Select);
                    draft
                        .picked
                        .set(fixtures::newest(&*draft.yard.get_untracked()?, kind));
                }
            }
        }
        Some(())
    }

    fn toggle(self, zone: ZoneId) {
        let mut zones = match self.draft.picked.get_untracked() {
            Some(Picked::Zones(zones)) => zones,
            _ => Vec::new(),
        };
        match zones.iter().position(|it| *it == zone) {
            Some(index) => _ = zones.remove(index),
            None => zones.push(zone),
        }
        self.draft
            .picked
            .set((!zones.is_empty()).then_some(Picked::Zones(zones)));
    }

    fn pick_all_in_view(self) -> Option<()> {
        let (yard, camera) = (self.yard()?, self.draft.map.camera());
        let zones = yard.zones().filter(|(_, zone)| {
            zone.shape
                .iter()
                .flat_map(|it| it.points())
                .any(|it| camera.sees(*it, 0.0))
        });
        let zones = Vec::from_iter(zones.map(|(id, _)| id));
        self.draft
            .picked
            .set((!zones.is_empty()).then_some(Picked::Zones(zones)));
        Some(())
    }

    /// A track is finished by a point on another track, or by a second click on its last point.
    fn add_point(self, yard: &Yard, point: Point, camera: Camera) {
        let joint = match Selection::track_at(yard, point, camera) {
            _ if track_near(yard, point, camera, JOINS_PX).is_none() => None,
            Some(Selection::Node(node)) => yard.node_point(node),
            _ => yard
                .nearest_track(point)
                .and_then(|it| Some(yard.pose(it.position)?.point)),
        };
        let (last, count) = self
            .line
            .with_untracked(|line| (line.last().copied(), line.len()));
        let is_again = last.is_some_and(|(at, _)| {
            yard.projection().to_point(at).distance_to(point) < JOINS_PX / camera.scale
        });
        if !is_again {
            self.line.write().push((
                yard.projection().to_lat_lon(joint.unwrap_or(point)),
                joint.is_some(),
            ));
        }
        if (is_again && count > 1) || (!is_again && joint.is_some() && count > 0) {
            self.finish();
        }
    }

    fn finish(self) {
        let line = std::mem::take(&mut *self.line.write());
        let joins = [line.first(), line.last()].map(|it| it.is_some_and(|(_, joins)| *joins));
        self.draft.apply(&[Edit::Draw {
            shape: line.iter().map(|(at, _)| *at).collect(),
            joins,
        }]);
    }

    fn grab(self, point: Point, camera: Camera) -> Option<TapHandler> {
        let yard = self
            .yard()
            .filter(|_| self.tool.get_untracked() == Tool::Move)?;
        match Selection::track_at(&yard, point, camera)? {
            Selection::Node(node) => Some(self.grab_node(yard, node)),
            Selection::Zone(zone, _) => self.grab_bend(yard, zone, point, camera),
            _ => None,
        }
    }

    fn grab_node(self, yard: Arc<Yard>, node: NodeId) -> TapHandler {
        let next_points = yard[node].legs.iter().filter_map(|leg| {
            let points = yard[leg.zone()].shape.as_ref()?.points();
            Some(
                points[if leg.is_forward() {
                    1
                } else {
                    points.len() - 2
                }],
            )
        });
        self.anchors.set_value(next_points.collect());
        Rc::new(move |point, camera| {
            let (id, legs) = (yard[node].id.clone(), &yard[node].legs);
            let mut near = yard
                .tracks_near(point, Metres(JOINS_PX / camera.scale))
                .into_iter();
            let other = near.find(|it| legs.len() == 1 && it.position.zone() != legs[0].zone());
            let join = other.map(|it| Edit::Join {
                node: id.clone(),
                zone: yard[it.position.zone()].id.clone(),
            });
            let moved = Edit::MoveNode {
                node: id,
                to: yard.projection().to_lat_lon(point),
            };
            self.draft
                .apply(&Vec::from_iter([moved].into_iter().chain(join)));
        })
    }

    /// A corner of the zone if there is one under the pointer, and else a new one.
    fn grab_bend(
        self,
        yard: Arc<Yard>,
        zone: ZoneId,
        point: Point,
        camera: Camera,
    ) -> Option<TapHandler> {
        let (shape, offset) = (
            yard[zone].shape.as_ref()?,
            yard.offset(yard.nearest_track(point)?.position),
        );
        let mut points = shape.points().to_vec();
        let corner = (1..points.len() - 1)
            .find(|it| points[*it].distance_to(point) <= REACH_PX / camera.scale);
        let index = corner.unwrap_or_else(|| {
            let index = shape
                .offsets()
                .partition_point(|it| *it < offset)
                .clamp(1, points.len() - 1);
            points.insert(index, point);
            index
        });
        self.anchors
            .set_value(vec![points[index - 1], points[index + 1]]);
        Some(Rc::new(move |point, _| {
            let mut points = points.clone();
            points[index] = point;
            let shape = points
                .into_iter()
                .map(|it| yard.projection().to_lat_lon(it))
                .collect();
            self.draft.apply(&[Edit::Reshape {
                zone: yard[zone].id.clone(),
                shape,
            }]);
        }))
    }

    fn draw(self, canvas: &MapCanvas) {
        let (map, line) = (self.draft.map, self.line.read_untracked());
        let (pointer, plane) = (map.pointer.get_value(), canvas.yard.projection());
        let drawn = Vec::from_iter(line.iter().map(|(at, _)| plane.to_point(*at)));
        canvas.lines([&drawn], Colour::Selected, 3.0);
        drawn
            .iter()
            .for_each(|it| canvas.dot(*it, 4.0, Colour::Selected));
        let mut anchors = Vec::from_iter(drawn.last().copied());
        if map.is_dragging() {
            anchors = self.anchors.get_value();
        }
        canvas.dashed(5.0, || {
            canvas.lines(
                anchors.iter().map(|it| [*it, pointer]),
                Colour::Selected,
                2.0,
            )
        });
    }
}

fn pick(yard: &Yard, point: Point, camera: Camera) -> Option<Picked> {
    let fixtures = fixtures::all(yard).filter_map(|it| {
        let pixels = yard.pose(it.position)?.point.distance_to(point) * camera.scale;
        (pixels <= JOINS_PX).then_some((pixels, Picked::Fixture(it.kind, it.index)))
    });
    let nearest = fixtures.min_by(|one, other| one.0.total_cmp(&other.0));
    nearest
        .map(|(_, picked)| picked)
        .or_else(|| picked(Selection::track_at(yard, point, camera)?))
}

pub fn picked(selection: Selection) -> Option<Picked> {
    match selection {
        Selection::Node(node) => Some(Picked::Node(node)),
        Selection::Zone(zone, _) => Some(Picked::Zones(vec![zone])),
        _ => None,
    }
}
