//! Builds the app and packs it, with everything in public/, into the gateway, so that one
//! `cargo build` gives the whole product.
//!
//! `__BUILD_ID__` in a page or script of public/ becomes a digest of all the files, and
//! `"__FILES__"` becomes the paths of those that a tablet needs: that is how the service worker
//! knows what to store, and when.

#[path = "build/function_order.rs"]
mod function_order;
#[path = "build/import_names.rs"]
mod import_names;
#[path = "build/minify.rs"]
mod minify;

use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Write as _;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use flate2::{Compression, write::GzEncoder};
use wasm_bindgen_cli_support::Bindgen;

const WASM: &str = "wasm32-unknown-unknown";
const APP: &str = "yardwatch-app";
/// The app's binaries, each of which becomes a wasm module with its bindings.
const MODULES: [&str; 2] = ["terminal", "control"];
const STYLES: &str = "/styles/app.css";
const CONTROL_STYLES: &str = "/control.css";
const SKIP: &str = "YARDWATCH_SKIP_APP";

/// Contents by URL path.
type Files = BTreeMap<String, Vec<u8>>;

fn main() -> Result<()> {
    let root = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("..");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let is_release = env::var("PROFILE")? == "release";
    // OUT_DIR is <target>/<profile>/build/<package>/out. The app needs a folder of its own there,
    // because the cargo that runs this script holds the lock on the outer one.
    let target = out
        .ancestors()
        .nth(4)
        .context("no target folder")?
        .join("app");
    let bound = target.join(if is_release {
        "bound-tablet"
    } else {
        "bound-debug"
    });

    let mut files = Files::new();
    // Clippy links nothing, and keeps this script's output apart from that of a real build.
    if env::var_os("CLIPPY_ARGS").is_none() {
        println!("cargo::rerun-if-env-changed={SKIP}");
        if env::var_os(SKIP).is_none_or(|skip| skip != "1") {
            for input in [
                ".cargo",
                "app",
                "core/src",
                "core/locales",
                "core/build.rs",
                "core/Cargo.toml",
                "Cargo.toml",
                "Cargo.lock",
            ] {
                watch(&root.join(input));
            }
            let built = compile(&root, &target, is_release)?;
            for module in MODULES {
                bind(&built, module, &bound.join(module))?;
            }
        }
        watch(&root.join("public"));
        collect(&root.join("public"), "", &mut files)?;
        for module in MODULES {
            collect(&bound.join(module), "", &mut files)?;
        }
        // A debug module is too large to rewrite on every build.
        if is_release {
            for module in MODULES {
                shrink_module(&mut files, module).context(module)?;
            }
        }
        join_styles(&mut files)?;
        minify_scripts_and_styles(&mut files)?;
        add_control_page(&mut files)?;
    }
    watch(Path::new("build.rs"));
    pack(files, &out, is_release)
}

fn watch(path: &Path) {
    // A missing path would count as changed on every build.
    if path.exists() {
        println!("cargo::rerun-if-changed={}", path.display());
    }
}

/// Compiles the app, and says which folder its wasm is in.
fn compile(root: &Path, target: &Path, is_release: bool) -> Result<PathBuf> {
    let (profile, folder) = if is_release {
        ("tablet", "tablet")
    } else {
        ("dev", "debug")
    };
    let mut cargo = wasm_cargo()?;
    cargo
        .current_dir(root)
        .args(["--package", APP, "--target", WASM, "--profile", profile]);
    cargo.arg("--target-dir").arg(target);
    // These describe the gateway's build, and would leak into the app's.
    let leaks = [
        "CARGO_CFG_",
        "CARGO_FEATURE_",
        "CARGO_ENCODED_RUSTFLAGS",
        "RUSTFLAGS",
        "RUSTC_WORKSPACE_WRAPPER",
    ];
    for (name, _) in env::vars_os() {
        if leaks
            .iter()
            .any(|leak| name.to_string_lossy().starts_with(leak))
        {
            cargo.env_remove(name);
        }
    }
    ensure!(
        cargo.status().context("running cargo")?.success(),
        "the app did not compile"
    );
    Ok(target.join(WASM).join(folder))
}

/// A `cargo build` that can reach wasm: this toolchain's if it has the target, and otherwise
/// Debian's, which compiles the standard library from source.
fn wasm_cargo() -> Result<Command> {
    let query = ["--print", "target-libdir", "--target", WASM];
    let libdir = Command::new(env::var("RUSTC")?)
        .args(query)
        .output()?
        .stdout;
    if Path::new(String::from_utf8_lossy(&libdir).trim()).is_dir() {
        let mut cargo = Command::new(env::var("CARGO")?);
        cargo.arg("build");
        return Ok(cargo);
    }
    let linker = "/usr/bin/wasm-ld-22";
    let needed = [
        "/usr/bin/cargo",
        "/usr/bin/rustc",
        "/usr/lib/rustlib/src/rust/library",
        linker,
    ];
    ensure!(
        needed.iter().all(|path| Path::new(path).exists()),
        "the app needs Rust's wasm target. Run `rustup target add {WASM}`, or on Debian \
         `apt-get install rustc-web cargo-web rust-web-src lld-22`"
    );
    let mut cargo = Command::new("/usr/bin/cargo");
    cargo.args(["build", "-Zbuild-std=std,panic_abort"]);
    cargo
        .env("RUSTC", "/usr/bin/rustc")
        .env("RUSTC_BOOTSTRAP", "1");
    cargo.env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", linker);
    // It points at the other toolchain's libraries.
    cargo.env_remove("LD_LIBRARY_PATH");
    Ok(cargo)
}

/// Writes a module's wasm and its JavaScript bindings to `bound`, unless they are there already.
fn bind(built: &Path, module: &str, bound: &Path) -> Result<()> {
    let wasm = built.join(format!("{module}.wasm"));
    let modified = |path: &Path| fs::metadata(path).and_then(|file| file.modified()).ok();
    if modified(&bound.join(format!("{module}.js"))) > modified(&wasm) {
        return Ok(());
    }
    if bound.exists() {
        fs::remove_dir_all(bound)?;
    }
    Bindgen::new()
        .input_path(wasm)
        .out_name(module)
        .web(true)?
        .omit_default_module_path(false)
        .demangle(false)
        .remove_name_section(true)
        .remove_producers_section(true)
        .generate(bound)
}

fn collect(folder: &Path, url: &str, files: &mut Files) -> Result<()> {
    if !folder.exists() {
        return Ok(());
    }
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        let url = format!("{url}/{name}");
        if entry.path().is_dir() {
            collect(&entry.path(), &url, files)?;
        } else if !name.starts_with('.') {
            files.insert(url, fs::read(entry.path())?);
        }
    }
    Ok(())
}

/// Rewrites a module and its bindings so that they compress better and do the same.
fn shrink_module(files: &mut Files, module: &str) -> Result<()> {
    let (wasm_path, bindings_path) = (format!("/{module}_bg.wasm"), format!("/{module}.js"));
    // A build that skips the app may have no module.
    let (Some(wasm), Some(bindings)) = (files.get(&wasm_path), files.get(&bindings_path)) else {
        return Ok(());
    };
    let wasm = function_order::group_similar_functions(wasm)?;
    let (wasm, bindings) = import_names::shorten(module, &wasm, str::from_utf8(bindings)?)?;
    wasmparser::validate(&wasm)?;
    files.insert(wasm_path, wasm);
    files.insert(bindings_path, bindings.into());
    Ok(())
}

/// In a debug build too, so that the browser tests run what tablets do.
fn minify_scripts_and_styles(files: &mut Files) -> Result<()> {
    for (path, bytes) in files {
        if path.ends_with(".js") || path.ends_with(".css") {
            let text = str::from_utf8(bytes).with_context(|| path.clone())?;
            *bytes = minify::without_comments_and_indents(text).into();
        }
    }
    Ok(())
}

/// Replaces the sheets that [`STYLES`] imports by one for each page, since each request delays a
/// tablet's start. A tablet's has none of the control room's.
fn join_styles(files: &mut Files) -> Result<()> {
    let list = String::from_utf8(files.remove(STYLES).context(STYLES)?)?;
    let (mut for_tablets, mut all) = (Vec::new(), Vec::new());
    for import in list.lines().filter_map(|it| it.strip_prefix("@import ")) {
        let path = format!("/styles/{}", import.trim_matches(['"', ';']));
        let sheet = files.remove(&path).context(path.clone())?;
        if !path.starts_with("/styles/control/") {
            for_tablets.extend(&sheet);
        }
        all.extend(sheet);
    }
    files.insert(STYLES.into(), for_tablets);
    files.insert(CONTROL_STYLES.into(), all);
    Ok(())
}

/// The same page as the terminal's, but for its styles and the module that it fetches ahead.
fn add_control_page(files: &mut Files) -> Result<()> {
    let page = str::from_utf8(files.get("/index.html").context("/index.html")?)?;
    let page = page
        .replace("\"/terminal", "\"/control")
        .replace(STYLES, CONTROL_STYLES);
    files.insert("/control.html".into(), page.into());
    Ok(())
}

/// Writes assets.rs, the table that the gateway includes.
fn pack(files: Files, out: &Path, compress: bool) -> Result<()> {
    let mut hasher = DefaultHasher::new();
    files.hash(&mut hasher);
    let build = format!("{:016x}", hasher.finish());
    let for_tablets = files.keys().filter(|path| !path.starts_with("/control"));
    let paths = format!("{:?}", for_tablets.collect::<Vec<_>>());

    let mut table =
        format!("pub const BUILD_ID: &str = {build:?};\nstatic ASSETS: &[Asset] = &[\n");
    for (index, (path, mut bytes)) in files.into_iter().enumerate() {
        if path.ends_with(".html") || path.ends_with(".js") {
            let text = String::from_utf8(bytes).with_context(|| path.clone())?;
            bytes = text
                .replace("__BUILD_ID__", &build)
                .replace("\"__FILES__\"", &paths)
                .into();
        }
        let brotli = if compress && !path.ends_with(".png") {
            let file = out.join(format!("asset-{index}.br"));
            fs::write(&file, brotli(&bytes)?)?;
            bytes = gzip(&bytes)?;
            format!("Some(include_bytes!({file:?}))")
        } else {
            "None".into()
        };
        let file = out.join(format!("asset-{index}"));
        fs::write(&file, bytes)?;
        writeln!(
            table,
            "Asset {{ path: {path:?}, bytes: include_bytes!({file:?}), brotli: {brotli} }},"
        )?;
    }
    Ok(fs::write(out.join("assets.rs"), table + "];\n")?)
}

fn gzip(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(bytes)?;
    Ok(encoder.finish()?)
}

/// At the highest quality, which is the default.
fn brotli(mut bytes: &[u8]) -> Result<Vec<u8>> {
    let mut packed = Vec::new();
    brotli::BrotliCompress(&mut bytes, &mut packed, &Default::default())?;
    Ok(packed)
}
