#!/usr/bin/env python3
"""Mutation test of the conflict, positioning and crossing code.

Every mutant is compiled into one copy of the crate, behind a switch that is read at run time, so
that a thousand mutants cost one build and not a thousand. Each is then tried against the tests
that reach it, the quickest first.

    pip install tree-sitter tree-sitter-rust
    python3 core/tests/mutate.py [FOLDER...]
"""

import json
import os
import shutil
import subprocess
import sys
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import tree_sitter_rust
from tree_sitter import Language, Node, Parser

ROOT = Path(__file__).resolve().parents[2]
COPY = ROOT / "target" / "mutants"
FOLDERS = ["conflict", "locate", "crossing"]
# The campaign and the crossings' proof would catch more, but take too long for each mutant.
TESTS = {"core": [], "yardwatch_core": ["crossing::", "locate::", "--skip", "proof"]}
SWAPS = {"<": ">", "<=": ">", ">": "<", ">=": "<", "==": "!=", "!=": "==", "&&": "||", "||": "&&"}
SWAPS |= {"+": "-", "-": "+", "*": "/", "/": "*"}
UNMUTATED = {"const_item", "static_item", "type_item", "attribute_item", "mod_item"}
UNMUTATED |= {"macro_invocation"}

SWITCH = """
#[doc(hidden)]
pub fn is_mutant(number: usize) -> bool {
    use std::sync::{LazyLock, atomic::{AtomicBool, Ordering::Relaxed}};
    static CHOSEN: LazyLock<Option<usize>> =
        LazyLock::new(|| std::env::var("MUTANT").ok()?.parse().ok());
    static REACHED: [AtomicBool; 10_000] = [const { AtomicBool::new(false) }; 10_000];
    if CHOSEN.is_none() && !REACHED[number].load(Relaxed) {
        REACHED[number].store(true, Relaxed);
        eprintln!("reached {number}");
    }
    *CHOSEN == Some(number)
}
"""


@dataclass(frozen=True)
class Mutant:
    path: Path
    line: int
    change: str


@dataclass(frozen=True, order=True)
class Test:
    seconds: float
    program: str
    name: str


class Weaver:
    """Writes the sources out with their mutants, but for those numbered in `unfit`."""

    def __init__(self, unfit: set[int]) -> None:
        self.unfit = unfit
        self.mutants: list[Mutant] = []

    def weave(self, path: Path) -> None:
        source = (ROOT / path).read_bytes()
        tree = Parser(Language(tree_sitter_rust.language())).parse(source)
        (COPY / path).write_text(self.text(tree.root_node, source, path))

    def text(self, node: Node, source: bytes, path: Path) -> str:
        if node.type in UNMUTATED:
            return source[node.start_byte : node.end_byte].decode()
        text, done = "", node.start_byte
        for child in node.children:
            text += source[done : child.start_byte].decode() + self.text(child, source, path)
            done = child.end_byte
        text += source[done : node.end_byte].decode()
        if not (mutation := mutate(node, source)):
            return text
        number, (change, mutated) = len(self.mutants), mutation
        self.mutants.append(Mutant(path, node.start_point.row + 1, change))
        if number in self.unfit:
            return text
        line = " ".join(part.split("//")[0] for part in mutated.splitlines())
        return f"(if crate::is_mutant({number}) {{\n{line} // mutant {number}\n}} else {{ {text} }})"


def mutate(node: Node, source: bytes) -> tuple[str, str] | None:
    """What is changed, and the expression with that change."""
    parts = [source[child.start_byte : child.end_byte].decode() for child in node.children]
    if node.type == "unary_expression" and parts[0] in "!-":
        return f"drop {parts[0]}", parts[1]
    if node.type == "binary_expression" and len(parts) == 3 and parts[1] in SWAPS:
        left, operator, right = parts
        return f"{operator} to {SWAPS[operator]}", f"({left}) {SWAPS[operator]} ({right})"
    return None


def cargo(*words: str) -> list[dict]:
    flags = ["--package", "yardwatch-core", "--message-format", "json"]
    output = subprocess.run(["cargo", *words, *flags], cwd=COPY, stdout=subprocess.PIPE).stdout
    return [json.loads(line) for line in output.splitlines()]


def build(folders: list[str]) -> tuple[dict[int, Mutant], dict[str, str]]:
    """The mutants that compile, and the test programs by their names."""
    for name in ["core", "gateway", "app", "examples"]:
        shutil.rmtree(COPY / name, ignore_errors=True)
        shutil.copytree(ROOT / name, COPY / name)
    for name in ["Cargo.toml", "Cargo.lock"]:
        shutil.copy(ROOT / name, COPY)
    with open(COPY / "core/src/lib.rs", "a") as library:
        library.write(SWITCH)
    found = (path for folder in folders for path in (ROOT / "core/src" / folder).rglob("*.rs"))
    paths = sorted(path.relative_to(ROOT) for path in found if "tests" not in str(path))
    unfit: set[int] = set()
    while True:
        weaver = Weaver(unfit)
        for path in paths:
            weaver.weave(path)
        if not (blamed := refused(cargo("check"))):
            break
        unfit |= blamed
    built = cargo("test", "--no-run", "--lib", "--test", "core")
    programs = {it["target"]["name"]: it["executable"] for it in built if it.get("executable")}
    if programs.keys() != TESTS.keys():
        sys.exit("the tests did not build")
    return {n: it for n, it in enumerate(weaver.mutants) if n not in unfit}, programs


def refused(messages: list[dict]) -> set[int]:
    """The mutants that the compiler's errors point at."""
    errors = [it["message"] for it in messages if it.get("message", {}).get("level") == "error"]
    spans = [span for error in errors for span in error["spans"]]
    lines = [line["text"] for span in spans for line in span["text"]]
    blamed = {int(line.rsplit(" ", 1)[1]) for line in lines if "// mutant " in line}
    if errors and not blamed:
        sys.exit("".join(error["rendered"] for error in errors))
    return blamed


def coverage(programs: dict[str, str]) -> dict[int, list[Test]]:
    """The tests that reach each mutant."""
    reached_by = defaultdict(list)
    for name, program in programs.items():
        listed = subprocess.check_output([program, "--list", *TESTS[name]], text=True).splitlines()
        for test in (line.removesuffix(": test") for line in listed if line.endswith(": test")):
            start = time.monotonic()
            command = [program, "--exact", test, "--nocapture"]
            run = subprocess.run(command, capture_output=True, text=True, check=True)
            timed = Test(time.monotonic() - start, program, test)
            for line in run.stderr.splitlines():
                if line.startswith("reached "):
                    reached_by[int(line.split()[1])].append(timed)
    return reached_by


def is_caught(number: int, test: Test) -> bool:
    command, env = [test.program, "--exact", test.name], os.environ | {"MUTANT": str(number)}
    try:
        run = subprocess.run(command, env=env, capture_output=True, timeout=5 + 5 * test.seconds)
    except subprocess.TimeoutExpired:
        return True
    return run.returncode != 0


def main() -> None:
    mutants, programs = build(sys.argv[1:] or FOLDERS)
    reached_by = coverage(programs)
    tried, caught = Counter[str](), Counter[str]()

    def is_noticed(number: int) -> bool:
        return any(is_caught(number, test) for test in sorted(reached_by[number]))

    verdicts = ThreadPoolExecutor(os.cpu_count()).map(is_noticed, mutants)
    for (number, mutant), was_noticed in zip(mutants.items(), verdicts):
        folder = mutant.path.parts[2]
        tried[folder] += 1
        if was_noticed:
            caught[folder] += 1
        else:
            fate = "survived" if reached_by[number] else "never reached"
            print(f"{mutant.path}:{mutant.line}: {mutant.change}: {fate}", flush=True)
    for folder, count in tried.items():
        print(f"{folder}: {caught[folder]} of {count} caught")


if __name__ == "__main__":
    main()
