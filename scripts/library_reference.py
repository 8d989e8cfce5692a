"""Write docs/library.md from the docstrings of the stable names. Run it with `make docs`.

Signatures are read from the source, so that the page is the same on every version of Python and NumPy.
"""

import ast
import inspect
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType

PAGE = Path(__file__).parents[1] / "docs" / "library.md"
GUIDES = {  # each stable package, and the page that explains it
    "decode": "decoding.md",
    "formats": "files.md",
    "quality": "quality.md",
    "storms": "quality.md",
    "exposure": "exposure.md",
    "extremes": "extremes.md",
    "regional": "regions.md",
    "exports": "exports.md",
}
INTRODUCTION = """\
# Library reference

<!-- Generated from the docstrings by `make docs`. Do not edit this page. -->

These are the Python names that [stay stable](architecture.md#what-stays-stable) across releases.
Import each from its package, as in `from windstream.extremes import fit_maxima`. The examples
leave out that import. Only `windstream.exports` needs a database.

A name's suffix gives its unit: `_ms` is metres per second, `_m` metres, `_s` seconds, `_h` hours, `_deg` degrees
and `_c` degrees Celsius. Times are timezone-aware UTC, and return periods are in years. `FloatArray`, `IntArray`
and `BoolArray` are NumPy arrays, and `Json` is a dict. Errors that windstream raises are subclasses of
`windstream.model.errors.WindstreamError`. The [glossary](glossary.md) explains the terms."""
SUPPORTING_TYPES = """\
## Supporting types

The names above take or return these types. Those in `windstream.model` are stable, and can be imported from the
module shown. The modules of the others may change, so do not import them."""
LINE_LENGTH = 100


@dataclass(frozen=True)
class Definition:
    """A function, class or constant, and the statement that defines it."""

    name: str
    module: ModuleType
    node: ast.stmt

    @property
    def value(self) -> object:
        return getattr(self.module, self.name)

    @property
    def docstring(self) -> str:
        """A constant cannot have a docstring, so its comment stands in."""
        if isinstance(self.node, ast.FunctionDef | ast.ClassDef):
            return ast.get_docstring(self.node) or ""
        text = comment(self.module, self.node)
        return text and f"{text[0].upper()}{text[1:].rstrip('.')}."


class WithoutAnnotated(ast.NodeTransformer):
    """Reduce `Annotated[float, ...]` to `float`."""

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        if ast.unparse(node.value) == "Annotated" and isinstance(node.slice, ast.Tuple):
            return self.visit(node.slice.elts[0])
        return self.generic_visit(node)


@cache
def statements(module: ModuleType) -> list[ast.stmt]:
    return WithoutAnnotated().visit(ast.parse(inspect.getsource(module))).body


def name_of(node: ast.stmt) -> str | None:
    match node:
        case (
            ast.FunctionDef(name=name)
            | ast.ClassDef(name=name)
            | ast.Assign(targets=[ast.Name(id=name)])
            | ast.AnnAssign(target=ast.Name(id=name))
        ):
            return name
    return None


def find(module: ModuleType, name: str) -> Definition | None:
    """Follow imports within windstream to a name's definition."""
    for node in statements(module):
        if name_of(node) == name:
            return Definition(name, module, node)
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("windstream"):
            for alias in node.names:
                if (alias.asname or alias.name) == name:
                    return find(import_module(node.module), alias.name)
    return None


def stable_names(package: str) -> list[Definition]:
    module = import_module(f"windstream.{package}")
    return [find(module, name) for name in sorted(module.__all__, key=str.lower)]


def comment(module: ModuleType, node: ast.stmt) -> str:
    """The comment at the end of a statement's first line, or else the one on the line above."""
    lines = inspect.getsource(module).splitlines()
    found = re.search(r"  # (.*)", lines[node.lineno - 1]) or re.match(r" *# (.*)", lines[node.lineno - 2])
    return found[1] if found else ""


def members(cls: Definition) -> Iterator[tuple[ModuleType, ast.stmt]]:
    """A class's public fields and methods, the inherited ones first."""
    for base in reversed(cls.value.__mro__):
        if base.__module__.startswith("windstream"):
            owner = find(sys.modules[base.__module__], base.__name__)
            for node in owner.node.body:
                is_class_variable = isinstance(node, ast.AnnAssign) and "ClassVar" in ast.unparse(
                    node.annotation
                )
                if not (name_of(node) or "_").startswith("_") and not is_class_variable:
                    yield owner.module, node


def annotations(definition: Definition) -> Iterator[tuple[ModuleType, ast.expr]]:
    module, node = definition.module, definition.node
    if isinstance(node, ast.FunctionDef):
        yield module, node.returns
        yield from ((module, each.annotation) for each in ast.walk(node.args) if isinstance(each, ast.arg))
    elif isinstance(node, ast.ClassDef):
        yield from (
            (at, each.annotation) for at, each in members(definition) if isinstance(each, ast.AnnAssign)
        )
    elif isinstance(node, ast.AnnAssign):
        yield module, node.annotation
    elif isinstance(node.value, ast.BinOp):  # an alias of a union
        yield module, node.value


def supporting_types(stable: list[Definition]) -> list[Definition]:
    """The other classes that the stable names take or return, directly or through a field."""
    seen = list(stable)
    for definition in seen:  # which grows as the loop finds more
        for module, annotation in annotations(definition):
            for node in ast.walk(annotation):
                if isinstance(node, ast.Name) and (used := find(module, node.id)) and used not in seen:
                    seen.append(used)
    classes = [each for each in seen[len(stable) :] if isinstance(each.node, ast.ClassDef)]
    return sorted(classes, key=lambda each: each.name)


def parameters(function: ast.FunctionDef, module: ModuleType) -> Iterator[str]:
    def written(parameter: ast.arg, default: ast.expr | None) -> str:
        if isinstance(default, ast.Name):  # show a constant's value, as its name is internal
            default = find(module, default.id).node.value
        return ast.unparse(parameter) + (f" = {ast.unparse(default)}" if default else "")

    args = function.args
    defaults = [None] * (len(args.args) - len(args.defaults)) + args.defaults
    yield from (written(*pair) for pair in zip(args.args, defaults, strict=True) if pair[0].annotation)
    if args.kwonlyargs:
        yield "*"
        yield from map(written, args.kwonlyargs, args.kw_defaults)


def signature(function: ast.FunctionDef, module: ModuleType, line_length: int = sys.maxsize) -> str:
    listed = list(parameters(function, module))
    returns = ast.unparse(function.returns).strip("'")
    line = f"{function.name}({', '.join(listed)}) -> {returns}"
    if len(line) <= line_length:
        return line
    return "\n".join([f"{function.name}(", *(f"    {each}," for each in listed), f") -> {returns}"])


def prose(docstring: str) -> Iterator[str]:
    for paragraph in filter(None, docstring.split("\n\n")):
        yield f"```pycon\n{paragraph}\n```" if paragraph.startswith(">>>") else paragraph


def table(headings: list[str], rows: list[list[str]]) -> Iterator[str]:
    if rows:
        lines = [headings, ["---"] * len(headings), *rows]
        yield "\n".join("| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |" for line in lines)


def without_aliases(module: ModuleType, annotation: ast.expr) -> str:
    """Options annotate their fields with internal aliases, such as `Speed` for a validated `float`."""

    def expand(name: re.Match[str]) -> str:
        alias = find(module, name[0])
        is_alias = alias and isinstance(alias.node, ast.Assign)
        return without_aliases(alias.module, alias.node.value) if is_alias else name[0]

    return re.sub(r"\w+", expand, ast.unparse(annotation))


def field_row(cls: Definition, module: ModuleType, field: ast.AnnAssign) -> list[str]:
    name, default = name_of(field), field.value
    if isinstance(default, ast.Name) and (constant := find(module, default.id)):
        default = constant.node.value
    shown = ast.unparse(default).replace("field(default_factory=dict)", "{}") if default else ""
    pydantic_field = getattr(cls.value, "__pydantic_fields__", {}).get(name)
    meaning = getattr(pydantic_field, "description", None) or comment(module, field)
    annotation = (
        without_aliases(module, field.annotation) if pydantic_field else ast.unparse(field.annotation)
    )
    return [f"`{name}`", f"`{annotation}`", shown and f"`{shown}`", meaning]


def class_members(cls: Definition) -> Iterator[str]:
    fields, values, methods = [], [], []
    for module, node in {name_of(node): (module, node) for module, node in members(cls)}.values():
        if isinstance(node, ast.AnnAssign):
            fields.append(field_row(cls, module, node))
        elif isinstance(node, ast.Assign):
            if issubclass(cls.value, Enum):
                values.append([f"`{name_of(node)}`", f"`{ast.unparse(node.value)}`"])
        else:
            decorators = " ".join(map(ast.unparse, node.decorator_list))
            owner = cls.name if "classmethod" in decorators else ""
            is_property = "property" in decorators
            usage = f"{node.name}: {ast.unparse(node.returns)}" if is_property else signature(node, module)
            methods.append([f"`{owner}.{usage}`", " ".join((ast.get_docstring(node) or "").split())])
    yield from table(["Field", "Type", "Default", "Notes"], fields)
    yield from table(["Member", "Value"], values)
    yield from table(["Method or property", "Notes"], methods)


def entry(definition: Definition, title: str) -> Iterator[str]:
    yield f"### `{title}`"
    node, value = definition.node, definition.value
    if isinstance(node, ast.FunctionDef):
        yield f"```python\n{signature(node, definition.module, LINE_LENGTH)}\n```"
    yield from prose(definition.docstring)
    if isinstance(node, ast.ClassDef):
        yield from class_members(definition)
    elif isinstance(value, dict):
        yield "Keys: " + ", ".join(f"`{key}`" for key in value) + "."
    elif isinstance(value, int | float):
        yield f"Value: `{value}`."


def render() -> str:
    packages = {package: stable_names(package) for package in GUIDES}
    index = [
        [f"[`{package}`](#windstream{package})", ", ".join(f"`{each.name}`" for each in definitions)]
        for package, definitions in packages.items()
    ]
    blocks = [INTRODUCTION, *table(["Package", "Names"], index)]
    for package, definitions in packages.items():
        blocks += [f"## `windstream.{package}`", inspect.getdoc(import_module(f"windstream.{package}"))]
        blocks.append(f"Guide: [{GUIDES[package]}]({GUIDES[package]}).")
        for definition in definitions:
            blocks += entry(definition, definition.name)
    blocks.append(SUPPORTING_TYPES)
    for each in supporting_types([each for definitions in packages.values() for each in definitions]):
        is_stable = each.module.__name__.startswith("windstream.model.")
        blocks += entry(each, f"{each.module.__name__}.{each.name}" if is_stable else each.name)
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    PAGE.write_text(render(), encoding="utf-8")
