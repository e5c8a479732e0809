"""What a Python file imports and names, as read from its text."""

import ast
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import resolve_name
from pathlib import Path

from .attachments import Attachment, is_file

_IMPORTERS = "import_module", "__import__"


def imports_and_words(source: bytes, package: str) -> tuple[set[str], set[str]]:
    """The modules that the code may import, with their packages, and its string constants."""
    nodes: list[ast.AST] = []
    with suppress(SyntaxError, ValueError):  # running it will report that
        nodes = list(ast.walk(ast.parse(source)))
    named = {found for node in nodes for found in _imported_by(node, package)}
    words = {n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, str)}
    return {module for name in named for module in with_packages(name)}, words


def with_packages(name: str) -> set[str]:
    return {name.rsplit(".", up)[0] for up in range(name.count(".") + 1)}


def modules_beside(script: Attachment) -> dict[str, Attachment]:
    """The modules in a script's folder that it imports, by their paths from that folder."""
    found: dict[str, Attachment] = {}
    waiting = [(script, "")]
    while waiting:
        file, package = waiting.pop()
        for module in imports_and_words(file.data, package)[0]:
            stem = module.replace(".", "/")
            for name in f"{stem}.py", f"{stem}/__init__.py":
                if name not in found and is_file(path := script.path.parent / name):
                    found[name] = Attachment.read(path)
                    waiting.append((found[name], ".".join(Path(name).parent.parts)))
    return found


def data_beside(code: Attachment) -> Iterator[Path]:
    """The files in or below its folder whose names stand in the code, except hidden ones."""
    for name in map(Path, imports_and_words(code.data, "")[1]):
        is_plain = not name.anchor and not any(part.startswith(".") for part in name.parts)
        if is_plain and name.suffix and is_file(path := code.path.parent / name):
            yield path


def _imported_by(node: ast.AST, package: str) -> Iterator[str]:
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        with suppress(ImportError):
            base = resolve_name("." * node.level + (node.module or ""), package).rstrip(".")
            yield from (f"{base}.{alias.name}" for alias in node.names)
    elif isinstance(node, ast.Call) and _name_of(node.func) in _IMPORTERS:
        yield from (str(arg.value) for arg in node.args[:1] if isinstance(arg, ast.Constant))


def _name_of(function: ast.expr) -> str:
    return str(getattr(function, "attr", getattr(function, "id", "")))
