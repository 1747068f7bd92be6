//! The view of a phone that has no alert.

use leptos::prelude::*;

use super::cab::{Cab, Form};
use super::person::{cards, hold_button, holds_train};
use super::picture::Picture;
use super::{ahead, calm, words};
use crate::shell::Translate;

pub fn view(cab: Cab, picture: Memo<Picture>) -> AnyView {
    let open = move |form| move |_| cab.form.set(Some(form));
    view! {
        <div class="calm on-foot">
            <div class="side">{calm::verdict(cab)} <div class="panels">{cards(cab)}</div></div>
            {ahead::view(picture)}
            <div class="tasks">
                <button class="button" disabled=move || holds_train(cab) on:click=open(Form::Crew)>
                    {words::CHOOSE_TRAIN.text()}
                </button>
                <button class="button" on:click=open(Form::Site)>{words::ASK_FOR_SITE.text()}</button>
            </div>
            <div class="controls">{hold_button(cab)}</div>
        </div>
    }
    .into_any()
}
