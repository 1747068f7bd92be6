//! The module that `/control` loads.

fn main() {
    yardwatch_app::start_control_room();
}
