//! `/`: the way to both roles.

use leptos::ev::SubmitEvent;
use leptos::prelude::*;

use crate::shell::{Icon, Route, icon, phrases, preference_buttons};

phrases! {
    TAGLINE: "Collision warning for works railways", "構内鉄道の衝突警報";
    DRIVER: "Driver", "運転士";
    LOCO: "Locomotive", "機関車";
    OPEN_TERMINAL: "Open the terminal", "運転台端末を開く";
    SUPERVISOR: "Supervisor", "指令員";
    CONTROL_HINT: "Every train and alert, live on the map.", "全列車と警報を地図で監視します。";
    OPEN_CONTROL: "Open the control room", "指令画面を開く";
    ADVISORY_ONLY: "An advisory system, without safety certification. Drive by sight and by the rules.", "本システムは運転支援用で、安全認証は受けていません。目視と規則に従って運転してください。";
}

pub fn page() -> AnyView {
    let loco = RwSignal::new(String::new());
    let open = move |event: SubmitEvent| {
        event.prevent_default();
        if let Ok(loco) = loco.get_untracked().trim().parse() {
            Route::Driver(loco).open();
        }
    };
    view! {
        <main class="home">
            <header>
                <img src="/icons/icon.svg" alt="" />
                <div>
                    <h1>"yardwatch"</h1>
                    <p>{TAGLINE.text()}</p>
                </div>
                {preference_buttons()}
            </header>
            <form class="card role" on:submit=open>
                <h2>{icon(Icon::LOCO)} {DRIVER.text()}</h2>
                <label class="field">{LOCO.text()} <input required bind:value=loco /></label>
                <button class="button primary">{OPEN_TERMINAL.text()}</button>
            </form>
            <section class="card role">
                <h2>{icon(Icon::MAP)} {SUPERVISOR.text()}</h2>
                <p>{CONTROL_HINT.text()}</p>
                <a class="button primary" href=Route::Control.path()>
                    {OPEN_CONTROL.text()}
                </a>
            </section>
            <footer>{ADVISORY_ONLY.text()}</footer>
        </main>
    }
    .into_any()
}
