//! Numbers the functions that a wasm module imports from its bindings.
//!
//! wasm-bindgen ends each name with a hash, which does not compress and is in both files.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::hash::{DefaultHasher, Hash, Hasher};

use anyhow::{Result, ensure};
use wasm_encoder::reencode::{Error, Reencode};
use wasm_encoder::{ImportSection, Module};
use wasmparser::{ImportSectionReader, Parser};

/// The module and its bindings, each with the new names.
pub fn shorten(module: &str, wasm: &[u8], bindings: &str) -> Result<(Vec<u8>, String)> {
    // A number means another function in another build. With a digest as the name of the imports'
    // source, a browser still refuses to link a module to bindings that do not fit it.
    let mut hasher = DefaultHasher::new();
    bindings.hash(&mut hasher);
    let mut renaming = Renaming {
        old_source: format!("./{module}_bg.js"),
        new_source: format!("{:016x}", hasher.finish()),
        numbers: BTreeMap::new(),
    };
    let mut renamed = Module::new();
    renaming.parse_core_module(&mut renamed, Parser::new(0), wasm)?;

    let source = [&renaming.old_source, &renaming.new_source].map(|name| format!("{name:?}"));
    let mut bindings = rename_key(bindings, &source[0], &source[1])?;
    for (name, number) in &renaming.numbers {
        bindings = rename_key(&bindings, name, &number.to_string())?;
    }
    Ok((renamed.finish(), bindings))
}

fn rename_key(bindings: &str, old: &str, new: &str) -> Result<String> {
    let key = format!(" {old}: ");
    let count = bindings.matches(&key).count();
    ensure!(count == 1, "the bindings have the key {old} {count} times");
    Ok(bindings.replace(&key, &format!(" {new}: ")))
}

struct Renaming {
    old_source: String,
    new_source: String,
    /// By old name.
    numbers: BTreeMap<String, usize>,
}

impl Reencode for Renaming {
    type Error = Infallible;

    fn parse_import_section(
        &mut self,
        imports: &mut ImportSection,
        section: ImportSectionReader,
    ) -> Result<(), Error> {
        for import in section.into_imports() {
            let import = import?;
            let kind = self.entity_type(import.ty)?;
            if import.module == self.old_source {
                let next = self.numbers.len();
                let number = self.numbers.entry(import.name.into()).or_insert(next);
                imports.import(&self.new_source, &number.to_string(), kind);
            } else {
                imports.import(import.module, import.name, kind);
            }
        }
        Ok(())
    }
}
