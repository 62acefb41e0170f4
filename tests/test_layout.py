"""The rules of the tree: which way imports point, and what keeps caches honest."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

from mudline.flows.registry import KINDS, schema_of
from mudline.tasks.engine.source import modules_beneath

ROOT = Path(__file__).parents[1]
MAY_IMPORT = {
    "core": set(),
    "configs": {"core"},
    "formats": {"configs", "core"},
    "reports": {"configs", "core"},
    "tasks": {"formats", "configs", "core"},
    "flows": {"tasks", "reports", "formats", "configs", "core"},
    "cli": {"flows", "tasks", "reports", "formats", "configs", "core"},
}
SUBJECTS = {folder.name for folder in (ROOT / "core").iterdir() if (folder / "__init__.py").exists()}
# What a floor holds besides its subjects.
MACHINERY = {
    "formats": {"files", "tabular", "simulator", "windio", "soil", "scada"},
    "tasks": {"engine", "simulation"},
    "flows": {"running", "registry", "intake", "blocks", "engines", "service"},
    "reports": {"model", "frame", "blocks", "overview"},
}
KNOWS_NO_SUBJECT = ("tasks/engine", "reports/frame")
FILES = sorted(file for folder in MAY_IMPORT for file in (ROOT / folder).rglob("*.py"))


def module_of(file):
    return ".".join(("mudline", *file.relative_to(ROOT).with_suffix("").parts)).removesuffix(".__init__")


def imports_of(file):
    """Each imported name as (module, name), relative imports made absolute."""
    package = ["mudline", *file.relative_to(ROOT).parent.parts]
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from ((alias.name, alias.asname) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if node.level else []
            origin = ".".join([*base, *filter(None, [node.module])])
            yield from ((origin, alias.asname or alias.name) for alias in node.names)


@pytest.fixture(scope="module")
def imports():
    return {file: list(imports_of(file)) for file in FILES}


def test_imports_point_one_way(imports):
    wrong = {
        (module_of(file), origin)
        for file, found in imports.items()
        for origin, _ in found
        for folder in [file.relative_to(ROOT).parts[0]]
        if origin.startswith("mudline.") and origin.split(".")[1] not in {folder, *MAY_IMPORT[folder]}
    }
    assert wrong == set()


@pytest.mark.parametrize("floor", MACHINERY)
def test_a_floor_holds_its_machinery_and_subjects_named_as_in_core(floor):
    rooms = {Path(file.relative_to(ROOT / floor).parts[0]).stem for file in (ROOT / floor).rglob("*.py")}
    assert rooms - {"__init__"} - MACHINERY[floor] - SUBJECTS == set()


def test_each_kinds_schema_is_among_the_studies():
    assert {schema_of(kind).__module__.rpartition(".")[0] for kind in KINDS} == {"mudline.configs.studies"}


def test_the_engine_and_the_frame_know_no_subject(imports):
    wrong = {
        (module_of(file), origin)
        for file, found in imports.items()
        if any(file.is_relative_to(ROOT / room) for room in KNOWS_NO_SUBJECT)
        for origin, _ in found
        if origin.startswith("mudline.") and {*SUBJECTS, "studies"} & set(origin.split(".")[2:3])
    }
    assert wrong == set()


def test_no_import_leads_back_to_its_module(imports):
    """Those inside a function, and those for types alone, count too."""
    known = {module_of(file) for file in FILES}
    graph = {
        module_of(file): {part if (part := f"{origin}.{name}") in known else origin for origin, name in found}
        & known
        for file, found in imports.items()
    }
    assert set(TopologicalSorter(graph).static_order()) == known


def test_core_knows_no_engine_file_or_plot(imports):
    barred = {
        "prefect",
        "dask",
        "distributed",
        "zarr",
        "fsspec",
        "matplotlib",
        "pandas",
        "xarray",
        "pathlib",
        "yaml",
    }
    core = {file: found for file, found in imports.items() if file.is_relative_to(ROOT / "core")}
    assert {
        (file, origin)
        for file, found in core.items()
        for origin, _ in found
        if origin.split(".")[0] in barred
    } == set()


def test_cache_keys_see_every_import_that_the_parser_sees(imports):
    known = {module_of(file) for file in FILES}
    for file, found in imports.items():
        if not file.is_relative_to(ROOT / "cli"):
            named = {each for origin, name in found for each in (origin, f"{origin}.{name}")}
            assert named & known <= modules_beneath(module_of(file)), file


def test_compiled_functions_use_nothing_from_another_file(imports):
    """numba's cache on disk notices an edit only in a function's own file."""
    compiled = 0
    for file, found in imports.items():
        borrowed = {name for origin, name in found if origin.startswith("mudline.")}
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            decorators = " ".join(map(ast.unparse, getattr(node, "decorator_list", [])))
            if any(word in decorators for word in ("jit", "vectorize", "compiled")):
                compiled += 1
                used = {
                    name.id for line in node.body for name in ast.walk(line) if isinstance(name, ast.Name)
                }
                assert not used & borrowed, (file, node.name)
                assert "parallel=True" not in decorators, (file, node.name)
    assert compiled
