//! Imports point one way: in no crate do sibling modules import each other in a circle.
//!
//! A path counts as an import of the module that defines the item, however it is re-exported. A
//! module may use what its own parent defines. Code under `#[cfg(test)]` is left out.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use petgraph::algo::tarjan_scc;
use petgraph::graph::DiGraph;
use quote::ToTokens;
use syn::buffer::{Cursor, TokenBuffer};
use syn::{Item, UseTree};

/// The segments of a path, such as `["plan", "track"]`.
type Segments = Vec<String>;

#[derive(Default)]
struct Module {
    /// What each name that a `use` brings in stands for.
    imported: BTreeMap<String, Segments>,
    /// Every path that it uses, as written.
    paths: Vec<Segments>,
}

#[derive(Default)]
struct Crate(BTreeMap<Segments, Module>);

impl Crate {
    fn read(name: &str) -> Self {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../{name}/src"));
        let mut read = Self::default();
        read.add(&source, Vec::new(), parse(&source, ["lib.rs", "main.rs"]));
        assert!(read.0.len() > 10, "too few modules were found in {name}");
        read
    }

    /// `folder` holds the files of the module's children.
    fn add(&mut self, folder: &Path, path: Segments, items: Vec<Item>) {
        let mut module = Module::default();
        for item in items {
            let tokens = item.to_token_stream();
            match item {
                Item::Mod(child) if child.attrs.iter().any(is_for_tests) => {}
                Item::Mod(child) => {
                    let name = child.ident.to_string();
                    let files = [format!("{name}.rs"), format!("{name}/mod.rs")];
                    let items = child
                        .content
                        .map_or_else(|| parse(folder, files), |it| it.1);
                    self.add(&folder.join(&name), [&path[..], &[name]].concat(), items);
                }
                Item::Use(import) if import.attrs.iter().any(is_for_tests) => {}
                Item::Use(import) => module.import(Vec::new(), &import.tree),
                _ => module.scan(TokenBuffer::new2(tokens).begin()),
            }
        }
        self.0.insert(path, module);
    }

    /// The module that defines what `path` names in the module `from`.
    fn resolve(&self, from: &Segments, path: &[String]) -> Segments {
        let mut at = from.clone();
        for segment in path {
            let child = [&at[..], std::slice::from_ref(segment)].concat();
            match segment.as_str() {
                "crate" => at.clear(),
                "super" => _ = at.pop(),
                "self" => {}
                _ if self.0.contains_key(&child) => at = child,
                name => {
                    let imported = self.0[&at].imported.get(name);
                    let Some(source) = imported.filter(|source| source[0] != name) else {
                        break;
                    };
                    at = self.resolve(&at, source);
                    // Only a module's name can be followed by the name of another module.
                    if at.last() != source.last() {
                        break;
                    }
                }
            }
        }
        at
    }

    /// For each circle, the imports that form it.
    fn cycles(&self) -> Vec<String> {
        let mut imports = BTreeMap::<_, BTreeSet<_>>::new();
        for (from, module) in &self.0 {
            for path in &module.paths {
                let to = self.resolve(from, path);
                if let Some(depth) = from.iter().zip(&to).position(|(one, other)| one != other) {
                    let siblings = [from, &to].map(|path| path[..=depth].join("::"));
                    imports.entry(siblings).or_default().extend(path.last());
                }
            }
        }
        let (mut graph, mut nodes) = (DiGraph::<&String, ()>::new(), BTreeMap::new());
        for siblings in imports.keys() {
            let [from, to] = siblings
                .each_ref()
                .map(|name| *nodes.entry(name).or_insert_with(|| graph.add_node(name)));
            graph.add_edge(from, to, ());
        }
        let circles = tarjan_scc(&graph).into_iter().filter(|it| it.len() > 1);
        let describe = |circle: Vec<_>| {
            let is_inside = |name: &String| circle.contains(&nodes[name]);
            let inside = imports
                .iter()
                .filter(|(ends, _)| ends.iter().all(is_inside));
            inside
                .map(|([from, to], names)| format!("{from} -> {to}: {names:?}\n"))
                .collect()
        };
        circles.map(describe).collect()
    }
}

impl Module {
    fn import(&mut self, mut path: Segments, tree: &UseTree) {
        let (last, name) = match tree {
            UseTree::Path(next) => {
                path.push(next.ident.to_string());
                return self.import(path, &next.tree);
            }
            UseTree::Group(group) => {
                return group
                    .items
                    .iter()
                    .for_each(|it| self.import(path.clone(), it));
            }
            UseTree::Glob(_) => return self.paths.push(path),
            UseTree::Name(it) => (&it.ident, &it.ident),
            UseTree::Rename(it) => (&it.ident, &it.rename),
        };
        path.extend((last != "self").then(|| last.to_string()));
        let name = if name == "self" {
            path.last().cloned()
        } else {
            Some(name.to_string())
        };
        self.imported.extend(name.map(|name| (name, path.clone())));
        self.paths.push(path);
    }

    /// Finds the paths in a run of tokens, which takes in the bodies of macros.
    fn scan(&mut self, mut cursor: Cursor) {
        while let Some((_, mut rest)) = cursor.token_tree() {
            if let Some((inside, ..)) = cursor.any_group() {
                self.scan(inside);
            }
            let (mut path, mut next) = (Vec::new(), cursor.ident());
            while let Some((segment, after)) = next {
                path.push(segment.to_string());
                rest = after;
                next = colon(after).and_then(colon).and_then(Cursor::ident);
            }
            self.paths.extend((path.len() > 1).then_some(path));
            cursor = rest;
        }
    }
}

fn colon(cursor: Cursor) -> Option<Cursor> {
    let (mark, rest) = cursor.punct()?;
    (mark.as_char() == ':').then_some(rest)
}

fn is_for_tests(attribute: &syn::Attribute) -> bool {
    let list = attribute.meta.require_list();
    list.is_ok_and(|list| list.path.is_ident("cfg") && list.tokens.to_string() == "test")
}

/// Reads the first of `files` that exists.
fn parse(folder: &Path, files: [impl AsRef<Path>; 2]) -> Vec<Item> {
    let text = files
        .iter()
        .find_map(|file| fs::read_to_string(folder.join(file)).ok());
    let text = text.unwrap_or_else(|| panic!("no {:?} in {folder:?}", files[0].as_ref()));
    syn::parse_file(&text).unwrap().items
}

fn check(name: &str) {
    let cycles = Crate::read(name).cycles();
    assert!(cycles.is_empty(), "import cycles:\n\n{}", cycles.join("\n"));
}

#[test]
fn the_core_imports_one_way() {
    check("core");
}

#[test]
fn the_gateway_imports_one_way() {
    check("gateway");
}

#[test]
fn the_app_imports_one_way() {
    check("app");
}

#[test]
fn a_cycle_is_found_through_a_re_export_and_a_macro() {
    let cycles = |body: &str| {
        let text = format!(
            "pub use a::A;
            mod a {{ pub struct A(crate::b::inner::B); }}
            mod b {{ pub mod inner {{ pub struct B; fn f() {{ {body} }} }} }}"
        );
        let mut read = Crate::default();
        read.add(
            Path::new(""),
            Vec::new(),
            syn::parse_file(&text).unwrap().items,
        );
        read.cycles()
    };
    assert!(cycles("").is_empty());
    assert_eq!(
        cycles("view!(crate::A)"),
        ["a -> b: {\"B\"}\nb -> a: {\"A\"}\n"]
    );
}
