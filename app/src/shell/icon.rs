use leptos::prelude::*;

/// An SVG path on a 24 by 24 grid, stroked in the colour of the text around it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Icon(pub &'static str);

impl Icon {
    pub const SOUND: Self = Self("M3 9v6h4l5 4V5L7 9zM16 9a4 4 0 0 1 0 6M18.5 6a8 8 0 0 1 0 12");
    pub const NO_SOUND: Self = Self("M3 9v6h4l5 4V5L7 9zM16 9l6 6M22 9l-6 6");
    pub const SUN: Self = Self(
        "M12 8a4 4 0 1 0 0 8a4 4 0 0 0 0-8M12 2v2M12 20v2M2 12h2M20 12h2M5 5l1.4 1.4M17.6 17.6L19 19M5 19l1.4-1.4M17.6 6.4L19 5",
    );
    pub const MOON: Self = Self("M20 14.5A8.5 8.5 0 1 1 9.5 4a7 7 0 0 0 10.5 10.5z");
    pub const LOCO: Self =
        Self("M8 3h8l3 3v11H5V6zM5 11h14M12 3v8M8.5 14h.01M15.5 14h.01M8 17l-2.5 4M16 17l2.5 4");
    pub const MAP: Self = Self("M2 18h20M2 12h20M5 18l6-6M10 12l6-6h6");
}

/// Decoration: whatever holds the icon must carry the words.
pub fn icon(icon: Icon) -> AnyView {
    view! {
        <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
            <path d=icon.0 />
        </svg>
    }
    .into_any()
}
