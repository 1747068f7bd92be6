//! Shortens scripts and styles line by line, which needs no parser for either language.

/// Leaves out indents, empty lines and the comments that start a line. A text that may have a
/// string of several lines stays as it is, since those lines would be taken for code.
pub fn without_comments_and_indents(text: &str) -> String {
    let mut kept = String::new();
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let comment = rest.strip_prefix("/*").and_then(|it| it.split_once("*/"));
        if let Some((_, after)) = comment {
            rest = after.trim_start();
            continue;
        }
        let (line, after) = rest.split_once('\n').unwrap_or((rest, ""));
        if !line.starts_with("//") {
            let line = line.trim_end();
            if line.matches('`').count() % 2 == 1 || line.ends_with('\\') {
                return text.into();
            }
            kept.extend([line, "\n"]);
        }
        rest = after.trim_start();
    }
    kept
}
