//! Puts a wasm module's functions in an order that compresses well.
//!
//! wasm-bindgen writes functions in order of size. Brotli spends fewer bits on a repeat that is
//! near, and on a stretch of similar bytes, so here each function follows one that resembles it.

use std::collections::HashMap;
use std::convert::Infallible;

use anyhow::Result;
use wasm_encoder::reencode::{Error, Reencode};
use wasm_encoder::{CodeSection, FunctionSection, Module};
use wasmparser::{CodeSectionReader, FunctionSectionReader, Parser, Payload, TypeRef};

/// Two functions are as similar as the share of runs of this many bytes that both hold.
const RUN_BYTES: usize = 5;
/// A run that more functions hold says little of any of them, and takes long to score.
const MAX_HOLDERS: usize = 300;
/// How much of a function's similarity to those before it is left after each further one.
const DECAY: f32 = 0.9;

/// The module must have no section of names, which would still give the old order.
pub fn group_similar_functions(wasm: &[u8]) -> Result<Vec<u8>> {
    let (mut imported, mut bodies) = (0, Vec::new());
    for payload in Parser::new(0).parse_all(wasm) {
        match payload? {
            Payload::ImportSection(imports) => {
                for import in imports.into_imports() {
                    imported += usize::from(matches!(import?.ty, TypeRef::Func(_)));
                }
            }
            Payload::CodeSectionEntry(body) => bodies.push(body.as_bytes()),
            _ => {}
        }
    }
    let order = order_by_similarity(&bodies);
    let mut new_indices: Vec<u32> = (0..).take(imported + bodies.len()).collect();
    for (new, old) in (imported as u32..).zip(&order) {
        new_indices[imported + old] = new;
    }
    let mut module = Module::new();
    Reordering { order, new_indices }.parse_core_module(&mut module, Parser::new(0), wasm)?;
    Ok(module.finish())
}

/// Takes, again and again, the body that is most like the last few that were taken.
fn order_by_similarity(bodies: &[&[u8]]) -> Vec<usize> {
    let mut holders: HashMap<&[u8], Vec<usize>> = HashMap::new();
    let mut runs = vec![Vec::new(); bodies.len()];
    for (index, body) in bodies.iter().enumerate() {
        for run in body.windows(RUN_BYTES) {
            let holders = holders.entry(run).or_default();
            if holders.last() != Some(&index) {
                holders.push(index);
                runs[index].push(run);
            }
        }
    }
    let mut scores = vec![0.0_f32; bodies.len()];
    let mut left: Vec<usize> = (0..bodies.len()).rev().collect();
    let mut order = Vec::new();
    while let Some(&next) = left
        .iter()
        .max_by(|one, other| scores[**one].total_cmp(&scores[**other]))
    {
        left.retain(|index| *index != next);
        order.push(next);
        scores.iter_mut().for_each(|score| *score *= DECAY);
        let shared = runs[next].iter().map(|run| &holders[run]);
        for holders in shared.filter(|holders| holders.len() <= MAX_HOLDERS) {
            let rarity = (holders.len() as f32).sqrt().recip();
            for &other in holders {
                scores[other] += rarity / runs[other].len() as f32;
            }
        }
    }
    order
}

struct Reordering {
    /// The old place of each function that has a body, in the new order.
    order: Vec<usize>,
    /// By old index. Imported functions come first, and keep theirs.
    new_indices: Vec<u32>,
}

impl Reencode for Reordering {
    type Error = Infallible;

    fn function_index(&mut self, old: u32) -> Result<u32, Error> {
        Ok(self.new_indices[old as usize])
    }

    fn parse_function_section(
        &mut self,
        functions: &mut FunctionSection,
        section: FunctionSectionReader,
    ) -> Result<(), Error> {
        let types = section.into_iter().collect::<Result<Vec<_>, _>>()?;
        for old in &self.order {
            functions.function(types[*old]);
        }
        Ok(())
    }

    fn parse_code_section(
        &mut self,
        code: &mut CodeSection,
        section: CodeSectionReader,
    ) -> Result<(), Error> {
        let bodies = section.into_iter().collect::<Result<Vec<_>, _>>()?;
        for old in self.order.clone() {
            self.parse_function_body(code, bodies[old].clone())?;
        }
        Ok(())
    }
}
