"""Fails if source files import each other in a circle, or a folder imports one that comes after it.

It reads the `use` lines of the Rust crates, and the imports of the Python package. A name that is
taken from a crate's root counts as an import of `lib.rs`, which comes last.
"""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

CRATES = Path(__file__).parents[1] / "crates"
ORDER = {
    "fairseat": [
        *("model", "policy", "lottery", "rule", "mechanism", "process", "lattice", "audit", "study")
    ],
    "fairseat-io": [
        "text",
        "diagnostic",
        "named",
        "privacy",
        "read",
        "write",
        "wording",
        "draw",
        "report",
        "letters",
        "run",
    ],
    "fairseat-app": [],
    "fairseat-cli": [],
    "fairseat-py": [],
}
# The stages of the reader, which the same rule holds for.
STAGES = [
    *("options", "kept", "loaded", "findings", "words", "batch", "csv", "sheet", "source"),
    *(
        "values",
        "policy",
        "table",
        "intake",
        "layout",
        "validate",
        "assignment",
        "preview",
        "responses",
    ),
]

Module = tuple[str, ...]


def leaves(tree: str) -> Iterator[Module]:
    """The paths that `a::{b, c::d}` stands for."""
    stack: list[Module] = []
    path: Module = ()
    for token in re.findall(r"\w+|[{},*]", tree + ","):
        if token == "{":
            stack.append(path)
        elif token in ",}":
            if len(path) > len(stack[-1] if stack else ()):
                yield path
            if token == "}":
                stack.pop()
            path = stack[-1] if stack else ()
        else:
            path += (token,)


def rust_imports(crate: str) -> dict[Module, set[Module]]:
    root, sources = CRATES / crate / "src", {}
    for file in root.rglob("*.rs"):
        parts = file.relative_to(root).with_suffix("").parts
        sources[parts[:-1] if parts[-1] in ("mod", "lib") else parts] = file.read_text()

    def owner(own: Module, path: Module) -> Module | None:
        if path[0] == "crate":
            path = path[1:]
        elif path[0] == "super":
            path = own[:-1] + path[1:]
        elif (*own, path[0]) in sources:
            path = own + path
        else:
            return None
        return next(path[:end] for end in range(len(path), -1, -1) if path[:end] in sources)

    graph = {}
    for own, text in sources.items():
        trees = re.findall(r"^(?:pub\S* )?use ([^;]*);", text, re.MULTILINE)
        found = (owner(own, path) for tree in trees for path in leaves(tree))
        graph[own] = {other for other in found if other is not None and other != own}
    return graph


def python_imports() -> dict[Module, set[Module]]:
    graph: dict[Module, set[Module]] = {}
    for file in (CRATES / "fairseat-py/python/fairseat").glob("*.py"):
        found = re.findall(r"^ *from fairseat(?:\.| import )(_\w+)", file.read_text(), re.MULTILINE)
        graph[(file.stem,)] = {(name,) for name in found}
    return graph


def faults(graph: dict[Module, set[Module]], order: list[str]) -> Iterator[str]:
    def place(module: Module) -> tuple[int, int]:
        is_stage = module[0] == "read" and len(module) > 1
        return order.index(module[0]), STAGES.index(module[1]) if is_stage else len(STAGES)

    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        yield "a circle: " + " ← ".join("/".join(module) or "lib" for module in error.args[1])
    for own, others in graph.items():
        for other in others if own and order else ():
            if not other or place(other) > place(own):
                yield f"{'/'.join(own)} imports {'/'.join(other) or 'lib'}, which comes after it"


def main() -> int:
    graphs = {crate: rust_imports(crate) for crate in ORDER} | {"python": python_imports()}
    found = [
        f"{name}: {fault}"
        for name, graph in graphs.items()
        for fault in faults(graph, ORDER.get(name, []))
    ]
    print("\n".join(found) or f"No circle among {sum(map(len, graphs.values()))} files.")
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main())
