//! Turns the Fluent files in locales/ into Rust: the `Language` enum, and a constant for each
//! message. A Fluent runtime would not fit in a tablet's download, and with constants the linker
//! leaves out every message that a program does not use.
//!
//! The message `driver-end-shift` becomes `messages::driver::END_SHIFT`.

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::fmt::Write as _;
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

use fluent_syntax::ast::{Entry, Expression, InlineExpression, PatternElement};

const FOLDER: &str = "locales";
/// The language that the others are checked against, and the default.
const REFERENCE: &str = "en";
/// Messages in these areas can be sent to a browser by their id.
const REASON_AREAS: [&str; 9] = [
    "alarm", "change", "check", "edit", "evidence", "file", "refusal", "request", "unmet",
];

type Result<T> = std::result::Result<T, Box<dyn Error>>;

struct Catalogue {
    tag: String,
    messages: BTreeMap<String, Template>,
}

#[derive(Default)]
struct Template {
    /// With `{name}` for each placeholder.
    text: String,
    placeholders: BTreeSet<String>,
}

fn main() -> ExitCode {
    println!("cargo::rerun-if-changed={FOLDER}");
    if let Err(error) = generate() {
        eprintln!("{error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn generate() -> Result<()> {
    let mut catalogues = Vec::new();
    for entry in fs::read_dir(FOLDER)? {
        let path = entry?.path();
        if path.is_dir() {
            catalogues.push(read_folder(&path)?);
        }
    }
    catalogues.sort_by_key(|catalogue| (catalogue.tag != REFERENCE, catalogue.tag.clone()));
    let reference = catalogues.first().filter(|first| first.tag == REFERENCE);
    let reference = reference.ok_or(format!("{FOLDER}/{REFERENCE} is missing"))?;
    let faults = catalogues.iter().flat_map(|it| differences(reference, it));
    let faults: Vec<_> = faults.collect();
    if !faults.is_empty() {
        return Err(faults.join("\n").into());
    }
    let out = env::var("OUT_DIR")?;
    fs::write(
        Path::new(&out).join("languages.rs"),
        languages(&catalogues)?,
    )?;
    fs::write(Path::new(&out).join("messages.rs"), messages(&catalogues)?)?;
    Ok(())
}

fn read_folder(folder: &Path) -> Result<Catalogue> {
    let mut messages = BTreeMap::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "ftl") {
            read(&path, &mut messages).map_err(|error| format!("{}: {error}", path.display()))?;
        }
    }
    let tag = folder.file_name().unwrap_or_default().to_string_lossy();
    Ok(Catalogue {
        tag: tag.into(),
        messages,
    })
}

fn read(path: &Path, messages: &mut BTreeMap<String, Template>) -> Result<()> {
    let source = fs::read_to_string(path)?;
    let source = source.trim_start_matches('\u{feff}');
    let resource = fluent_syntax::parser::parse(source).map_err(|(_, errors)| {
        let before = source.bytes().take(errors[0].pos.start);
        let line = before.filter(|byte| *byte == b'\n').count() + 1;
        format!("line {line}: {}", errors[0])
    })?;
    for entry in resource.body {
        let message = match entry {
            Entry::Message(message) => message,
            Entry::Term(term) => Err(format!("-{}: terms are not supported", term.id.name))?,
            _ => continue,
        };
        let id = message.id.name;
        let pattern = message.value.filter(|_| message.attributes.is_empty());
        let template = pattern.and_then(|pattern| template(&pattern.elements));
        let template =
            template.ok_or(format!("{id} may hold only text and {{ $placeholders }}"))?;
        if messages.insert(id.into(), template).is_some() {
            return Err(format!("{id} is there twice").into());
        }
    }
    Ok(())
}

fn template(elements: &[PatternElement<&str>]) -> Option<Template> {
    let mut template = Template::default();
    for element in elements {
        match element {
            PatternElement::TextElement { value } => template.text += value,
            PatternElement::Placeable {
                expression: Expression::Inline(InlineExpression::VariableReference { id }),
            } => {
                template.text += &format!("{{{}}}", id.name);
                template.placeholders.insert(id.name.into());
            }
            PatternElement::Placeable { .. } => return None,
        }
    }
    Some(template)
}

fn differences(reference: &Catalogue, other: &Catalogue) -> Vec<String> {
    let ids = reference.messages.keys().chain(other.messages.keys());
    let faults = ids.collect::<BTreeSet<_>>().into_iter().filter_map(|id| {
        let fault = match (reference.messages.get(id), other.messages.get(id)) {
            (_, None) => "is missing".into(),
            (None, _) => format!("is not in {FOLDER}/{REFERENCE}"),
            (Some(wanted), Some(found)) if wanted.placeholders == found.placeholders => None?,
            (Some(wanted), _) => format!("must have the placeholders {:?}", wanted.placeholders),
        };
        Some(format!("{FOLDER}/{}: {id} {fault}", other.tag))
    });
    faults.collect()
}

fn languages(catalogues: &[Catalogue]) -> Result<String> {
    let (mut variants, mut all, mut tags) = (String::new(), String::new(), Vec::new());
    for Catalogue { tag, messages } in catalogues {
        let name = messages.get("language-name-in-english");
        let name = &name.ok_or("language-name-in-english is missing")?.text;
        let variant: String = name.chars().filter(char::is_ascii_alphabetic).collect();
        writeln!(variants, "/// `{tag}`\n{variant},")?;
        write!(all, "Self::{variant}, ")?;
        tags.push(tag);
    }
    let count = catalogues.len();
    Ok(format!(
        "/// A language that has a folder in `{FOLDER}/`.
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
        #[serde(rename_all = \"snake_case\")]
        pub enum Language {{ #[default] {variants} }}
        impl Language {{
            /// English, and then the others in the order of their tags.
            pub const ALL: [Self; {count}] = [{all}];
            const TAGS: [&str; {count}] = {tags:?};
        }}"
    ))
}

fn messages(catalogues: &[Catalogue]) -> Result<String> {
    let mut areas: BTreeMap<&str, (String, Vec<String>)> = BTreeMap::new();
    for (id, Template { text, .. }) in &catalogues[0].messages {
        let (area, name) = id.split_once('-').ok_or(format!("{id} names no area"))?;
        let name = name.to_uppercase().replace('-', "_");
        let texts = catalogues.iter().map(|it| &it.messages[id].text);
        let message = format!("super::Message(&{:?})", texts.collect::<Vec<_>>());
        let (code, reasons) = areas.entry(area).or_default();
        writeln!(code, "#[doc = {:?}]", format!("`{text}`"))?;
        if REASON_AREAS.contains(&area) {
            let value = format!("super::ReasonCode {{ id: {id:?}, message: {message} }}");
            writeln!(code, "pub const {name}: super::ReasonCode = {value};")?;
            reasons.push(format!("super::{area}::{name}"));
        } else {
            writeln!(code, "pub const {name}: super::Message = {message};")?;
        }
    }
    let (mut modules, mut tables) = (String::new(), String::new());
    for (area, (mut code, reasons)) in areas {
        if !reasons.is_empty() {
            writeln!(code, "/// Every reason of this area.")?;
            let all = reasons.join(", ");
            writeln!(code, "pub static ALL: &[super::ReasonCode] = &[{all}];")?;
            write!(tables, "{area}::ALL, ")?;
        }
        writeln!(modules, "/// The messages whose ids start with `{area}-`.")?;
        writeln!(modules, "pub mod {area} {{\n{code}}}")?;
    }
    Ok(format!(
        "{modules}/// Every reason, by area.\npub static REASONS: &[&[ReasonCode]] = &[{tables}];"
    ))
}
