use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde_json::json;
use yardwatch_core::stop::camera::{Finder, Frame};

use crate::files;

/// Find the stop sign in a PNG or JPEG picture
///
/// The centre is counted from the middle of the top left pixel, which is (0, 0).
#[derive(Debug, clap::Args)]
pub struct Args {
    image: PathBuf,
    /// Take the sign's colour from this yard file; without it, the sign is cyan
    #[arg(long)]
    yard: Option<PathBuf>,
}

impl Args {
    pub fn run(self, json: bool) -> Result<()> {
        let yard = self.yard.as_deref().map(files::yard::read).transpose()?;
        let signs = yard.map(|yard| yard.file().signs).unwrap_or_default();
        let picture = files::picture::read(&self.image)?;
        let (width, height) = (picture.width() as usize, picture.height() as usize);
        let frame = Frame::new(&picture, width, height)
            .with_context(|| format!("{}: the picture is empty", self.image.display()))?;
        let report = match (Finder::new(&signs).find(&frame), json) {
            (Some(spot), true) => {
                let mut report = json!(spot);
                report["found"] = json!(true);
                report.to_string()
            }
            (Some(spot), false) => format!(
                "Sign at x {:.2} px, y {:.2} px, {:.1} px across",
                spot.x_px,
                spot.y_px,
                2.0 * spot.radius_px
            ),
            (None, true) => json!({ "found": false, "x_px": null, "y_px": null }).to_string(),
            (None, false) => "No sign found".into(),
        };
        Ok(writeln!(std::io::stdout(), "{report}")?)
    }
}
