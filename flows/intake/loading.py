"""From a study file, an example's name or a dict to a validated study."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, get_args, get_origin

from pydantic import BaseModel

from ...configs.bundled import examples
from ...configs.overrides import holds, outermost_first, require_in_force, value_at, with_value
from ...configs.slips import slips_in
from ...configs.study import Study
from ...configs.sweep import TABLE, NamedValues, dimension_sizes, require_size
from ...configs.validation import blocks_in, suggestion, validate
from ...core.errors import InputError
from ...formats.files.paths import require_permitted
from ...formats.files.yaml_file import parse_yaml, read_yaml
from ..registry import KINDS, schema_of
from .case_table import listed_columns
from .rotor_files import with_rotor_files
from .titles import title_of

StudySource = str | Path | Mapping[str, Any] | Study
Model = TypeVar("Model", bound=BaseModel)

_MAX_NESTED_FILES = 4


@dataclass(frozen=True)
class LoadedStudy:
    study: Study
    name: str
    origin: str
    """What messages call it: the file, or the example."""
    warnings: tuple[str, ...] = ()
    """Its slips, then those of its turbine files, and of overrides that its blocks take back."""
    assumed: tuple[str, ...] = ()
    """The inputs that it leaves to `sweep` or `solve`. Each holds its first value from there."""
    slips: tuple[str, ...] = ()


def load_study(
    source: StudySource, overrides: Mapping[str, Any] | None = None, folder: Path | None = None
) -> LoadedStudy:
    """`overrides` maps dotted paths to values. `folder` is where a relative `source`, or its paths, start."""
    data, folder, file = _read(source, folder or Path.cwd())
    origin = "study" if file is None else file.stem if file in examples().values() else str(file)
    warnings: list[str] = []
    typed = {**data, **(overrides or {})}
    with _named(origin):
        kind = (overrides or {}).get("study", data.get("study"))
        if kind is None:
            raise InputError(f"`study` is missing: add it, as one of {', '.join(KINDS)}")
        _refuse_huge_sweep(data, overrides or {}, folder)
        schema = schema_of(kind)
        data, added = _overridden(schema, data, overrides or {}, folder, warnings, has_files=True)
        columns = listed_columns(schema, data, folder)
        data, assumed = _with_first_case(schema, data, columns, folder)
        study = _validated(schema, data, added, folder)
    warnings += _taken_back(study, columns, overrides or {})
    if columns or _sweeps_text(study):
        study = study.model_copy(update={"relative_to": str(folder / (study.relative_to or ""))})
    name = title_of(study, typed) or (file.stem if file else study.study)
    slips = tuple(slips_in(study))
    return LoadedStudy(study, name, origin, tuple(dict.fromkeys([*slips, *warnings])), assumed, slips)


def parse_settings(settings: list[str]) -> dict[str, Any]:
    """Overrides from their spelling on the command line, KEY=VALUE with the value in YAML."""
    overrides = {}
    for setting in settings:
        key, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"--set {setting}: write it as KEY=VALUE, such as site.water_depth=30")
        is_glob = value.startswith("*")  # to YAML, an alias of nothing
        overrides[key.strip()] = value if is_glob else parse_yaml(value, f"--set {key}")
    return overrides


def changed(study: Model, data: dict[str, Any], changes: Mapping[str, Any], warnings: list[str]) -> Model:
    """As `variant`, from the study's dumped `data`, where a value may also name a turbine or study file."""
    folder = Path(data.get("relative_to") or ".")
    data, added = _overridden(type(study), data, changes, folder, warnings, has_files=False)
    case = _validated(type(study), data, added, folder)
    warnings += slips_in(case)
    return case


def opened(schema: type[BaseModel], data: dict[str, Any], path: str, value: Any, warnings: list[str]) -> Any:
    """A value for `path` in a study's dumped `data`, with its turbine and study files opened."""
    key = path.split(".")[0]
    if not _blocks_by_key(schema).get(key):
        return value
    try:
        block = with_value({key: data.get(key)}, path, value)
    except InputError:
        return value  # a wrong path, which `changed` reports
    block = _with_files(schema, block, Path(data.get("relative_to") or "."), warnings)
    return value_at(block, path) if holds(block, path) else value


def _refuse_huge_sweep(data: dict[str, Any], overrides: Mapping[str, Any], folder: Path) -> None:
    """Before the kind's flow is imported, which takes longer than all the rest."""
    own, sweep = {"study": None, "sweep": data.get("sweep")}, {}
    with suppress(InputError):  # the whole study's validation says it better
        for path in outermost_first(path for path in overrides if path.split(".")[0] == "sweep"):
            own = with_value(own, path, overrides[path])
        sweep = validate(Study, own, folder).sweep if own["sweep"] else {}
    require_size(dimension_sizes(sweep, rows=1))


def _validated(schema: type[Model], data: dict[str, Any], added: list[str], folder: Path) -> Model:
    study = validate(schema, data, folder)
    for path in added:
        require_in_force(study, path)
    return study


def _taken_back(study: Study, columns: Iterable[str], overrides: Iterable[str]) -> list[str]:
    owners = dict.fromkeys(study.sweep, "sweep") | dict.fromkeys(columns, f"sweep.{TABLE}")
    owners |= {study.solve.vary: "solve"} if study.solve else {}
    owners |= {path: "uncertain" for path, variable in study.uncertain.items() if not variable.lacks_mean()}
    return [
        f"`{path}` is set, but `{block}` gives `{own}` values of its own. "
        f"To drop those, set `{f'{block}.{own}' if block in ('sweep', 'uncertain') else block}` to null."
        for path in overrides
        for own, block in owners.items()
        if f"{path}.".startswith(f"{own}.")
    ]


@contextmanager
def _named(origin: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if origin == "study" or str(error).startswith(origin):
            raise
        raise InputError(f"{origin}: {error}") from None


def _read(source: StudySource, folder: Path) -> tuple[dict[str, Any], Path, Path | None]:
    if isinstance(source, Study):
        return source.model_dump(mode="json"), folder, None
    if isinstance(source, Mapping):
        return dict(source), folder, None
    file = folder / source
    if not file.is_file() and str(source) in examples():
        file = examples()[str(source)]
    elif require_permitted(file).is_file():
        folder = file.absolute().parent
    else:
        hint = "" if file.suffix else f" {suggestion(str(source), examples())}"
        raise InputError(f"{source}: no such study file or example.{hint}")
    data = read_yaml(file)
    if not isinstance(data, dict):
        raise InputError(f"{file}: a study file holds keys and values. Start from `mudline new fatigue`.")
    return data, folder, file


def _overridden(
    schema: type[BaseModel],
    data: dict[str, Any],
    changes: Mapping[str, Any],
    folder: Path,
    warnings: list[str],
    has_files: bool,
) -> tuple[dict[str, Any], list[str]]:
    """`data` with its changes and the files that it names; and the paths that it did not have."""
    added = []
    for path in outermost_first(changes):
        # Files are opened as late as can be, so that one which is replaced never is.
        if "." in path and not holds(data, path):
            data = _with_files(schema, data, folder, warnings) if has_files else data
            data = _spelled_out(schema, data, path, folder)
            added += [path] if changes[path] is not None else []
        data = with_value(data, path, changes[path])
        has_files = has_files or isinstance(changes[path], str | dict)
    return _with_files(schema, data, folder, warnings) if has_files else data, added


def _spelled_out(schema: type[BaseModel], data: dict[str, Any], path: str, folder: Path) -> dict[str, Any]:
    """`data` with the block that holds `path` in full, where it is a name or left to its default."""
    parts = path.split(".")
    if parts[0] in ("sweep", "uncertain", "solve"):
        return data
    for length in range(1, len(parts)):
        parent = ".".join(parts[:length])
        with suppress(InputError):
            if isinstance(value_at(data, parent), Mapping | list):
                continue
        with suppress(InputError):
            return with_value(data, parent, value_at(_valid_part(schema, data, parts[0], folder), parent))
        try:
            validate(schema, data, folder)
        except InputError as error:
            if str(error).startswith(f"`{parent}`:"):  # a wrong name, which the change would hide
                raise
    return data


def _valid_part(schema: type[BaseModel], data: dict[str, Any], key: str, folder: Path) -> Any:
    """The validated `key` of a study whose other keys may still wait for their overrides."""
    with suppress(InputError):
        return validate(schema, data, folder)
    if key in data and key in schema.model_fields:
        for block in blocks_in(schema.model_fields[key].annotation):
            with suppress(InputError):
                return {key: validate(block, data[key], folder).model_dump(mode="json")}
    return {}


def _with_first_case(
    schema: type[BaseModel], data: dict[str, Any], columns: Mapping[str, list[Any]], folder: Path
) -> tuple[dict[str, Any], tuple[str, ...]]:
    """An input that `sweep` or `solve` supplies need not be typed twice. Also gives the paths filled in."""
    sweep, solve = data.get("sweep"), data.get("solve")
    axes = {str(path): axis for path, axis in sweep.items()} if isinstance(sweep, dict) else {}
    if columns:
        # An empty cell takes the study's own value, which must not be another row's.
        del axes[TABLE]
        axes |= {path: cells for path, cells in columns.items() if None not in cells}
    if isinstance(solve, dict) and isinstance(solve.get("vary"), str):
        axes.setdefault(solve["vary"], solve.get("between"))
    firsts = {path: _first(axis) for path, axis in axes.items() if not holds(data, path)}
    if firsts:
        with suppress(InputError):
            validate(schema, data, folder)
            return data, ()
        with suppress(InputError):
            filled, _ = _overridden(schema, data, firsts, folder, [], has_files=False)
            validate(schema, filled, folder)
            return filled, tuple(firsts)
    return data, ()


def _first(axis: Any) -> Any:
    if isinstance(axis, dict):
        named = axis.get("named")
        axis = list(named.values()) if isinstance(named, dict) else [axis.get("from")]
    return axis[0] if isinstance(axis, list) and axis else None


def _sweeps_text(study: Study) -> bool:
    axes = (axis.named.values() if isinstance(axis, NamedValues) else axis for axis in study.sweep.values())
    listed = (axis for axis in axes if not isinstance(axis, BaseModel))
    return any(isinstance(value, str | dict | list) for axis in listed for value in axis)


def _with_files(
    schema: type[BaseModel], data: dict[str, Any], folder: Path, warnings: list[str], depth: int = 0
) -> dict[str, Any]:
    """`data` with each turbine file and each study that it names replaced by its content."""
    if depth > _MAX_NESTED_FILES:
        return data
    data = dict(data)
    for key, value in data.items():
        if not isinstance(value, str | dict) or not (blocks := _blocks_by_key(schema).get(key)):
            continue
        studies = [block for block in blocks if issubclass(block, Study)]
        if key == "turbine":
            data[key] = _turbine(value, folder, warnings)
        elif isinstance(value, dict):
            for block in blocks:
                data[key] = _with_files(block, data[key], folder, warnings, depth + 1)
        elif studies:
            inner, inner_folder, _ = _read(value, folder)
            with _named(value):
                own = (each for each in studies if each.model_fields["study"].default == inner.get("study"))
                kind = next(own, studies[0])
                inner = _with_files(kind, inner, inner_folder, warnings, depth + 1)
                data[key] = validate(kind, inner, inner_folder).model_dump(mode="json")
    return data


@cache
def _blocks_by_key(schema: type[BaseModel]) -> dict[str, list[type[BaseModel]]]:
    return {key: list(_direct_blocks(field.annotation)) for key, field in schema.model_fields.items()}


def _direct_blocks(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    elif get_origin(annotation) not in (list, tuple, dict):
        for argument in get_args(annotation):
            yield from _direct_blocks(argument)


def _turbine(value: Any, folder: Path, warnings: list[str], depth: int = 0) -> Any:
    """A turbine's file in place of its path, also as the `base` of a block or of another file."""
    value = with_rotor_files(value, folder, warnings)
    if isinstance(value, dict) and isinstance(value.get("base"), str):
        return value | {"base": _turbine(value["base"], folder, warnings, depth)}
    if not (isinstance(value, str) and (Path(value).suffix or "/" in value)):
        return value
    if depth > _MAX_NESTED_FILES:
        raise InputError(f"{folder / value}: `base` leads from file to file without end. Remove one.")
    return _turbine(_turbine_file(folder / value, warnings), (folder / value).parent, warnings, depth + 1)


def _turbine_file(file: Path, warnings: list[str]) -> Any:
    from ...formats.windio import is_windio, turbine_from_windio

    data = read_yaml(require_permitted(file))
    if not isinstance(data, dict):
        raise InputError(f"{file}: a turbine file holds `rotor` and `structure`, or is a windIO file.")
    if is_windio(data):
        data, notes = turbine_from_windio(data, str(file))
        warnings += notes
    data = data["turbine"] if data.keys() == {"turbine"} else data
    for path in ("foundation.soil", "foundation.soil.file"):
        if holds(data, path) and isinstance(soil := value_at(data, path), str) and not soil.startswith("~"):
            data = with_value(data, path, str(file.absolute().parent / soil))
    return data
