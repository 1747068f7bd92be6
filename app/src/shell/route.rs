use yardwatch_core::train::LocoId;

/// A page. Moving between pages is an ordinary page load.
#[derive(Debug, Clone, PartialEq)]
pub enum Route {
    Home,
    Driver(LocoId),
    /// `/driver`, where the installed app starts: the terminal that was last open.
    LastDriver,
    /// `/control` and everything under it.
    Control,
}

impl Route {
    pub fn current() -> Self {
        let path = gloo::utils::window().location().pathname();
        let path = path.unwrap_or_default();
        let mut segments = path.split('/').filter(|segment| !segment.is_empty());
        match (segments.next(), segments.next().and_then(parse_loco)) {
            (Some("driver"), Some(loco)) => Self::Driver(loco),
            (Some("driver"), None) => Self::LastDriver,
            (Some("control"), _) => Self::Control,
            _ => Self::Home,
        }
    }

    pub fn path(&self) -> String {
        match self {
            Self::Home => "/".into(),
            Self::Driver(loco) => format!("/driver/{}", super::http::encode(loco.as_str())),
            Self::LastDriver => "/driver".into(),
            Self::Control => "/control".into(),
        }
    }

    pub fn open(&self) {
        // Only a malformed address fails, and `path` makes none.
        let _ = gloo::utils::window().location().assign(&self.path());
    }
}

fn parse_loco(segment: &str) -> Option<LocoId> {
    let id = js_sys::decode_uri_component(segment).ok()?;
    String::from(id).parse().ok()
}
