"""Quality flags: which values a file itself calls bad."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from ...core.arrays import Array
from ..files.ambiguity import AmbiguityError
from .legend import plain_name
from .table import Table

_MOST_CODES = 20

BadFlags = Mapping[str, Sequence[float | str]]
"""The user's word: by a flag's name, its values that mark bad data."""

OCEAN_BAD = ("3", "4", "9")  # IOC, QARTOD, Copernicus and MEDS: suspect, bad, missing

_FLAG = (
    r"(?:q|qc|qa|qaqc|quality|data)?flags?(?:primary)?|qc(?:code|agg)?|qf|qa|qual|qartod"
    r"|(?:data)?quality(?:code|control|index)?|qualit[äaée]e?t?|kvalitet|kwaliteit|calidad"
)
_FLAG_NAME = re.compile(
    rf"(?P<before>.*?)(?:{_FLAG}|status|(?:is)?(?:valid|bad)|errorcode)|(?:{_FLAG})(?P<after>.+)"
)
_BAD = re.compile(
    r"(?i)bad|fail|erro|\berr\b|suspect|suspicious|question|doubt|invalid|not.valid|missing|reject|spike"
    r"|poor|fault"
    r"|out.of.range|incorrect|unreliable|not.(good|ok)|unusable|do.not.use"
)
_GOOD = re.compile(
    r"(?i)good|pass|valid|\bok\b|accept|correct|normal|nominal|approved|not.(evaluated|checked|assessed)|no.q"
    r"|unchecked|unspecified|unknown|changed|interpolated|below.detection|^(empty)?$"
)
_NO_FAULT = re.compile(r"(?i)\bno.(error|fault|flag|problem)")
_MEANING = re.compile(
    r"(?<![\w.])(-?\d+|[A-Z])\s*(?:[=:]|\s-|\()\s*([^\W\d][^,;=:\d()]+)|(?<![\w.])(\d+) ([a-zA-Z][^,;=:\d]+)"
)


def _code(value: object) -> str:
    return re.sub(r"[.,]0*$", "", str(value).strip()).casefold()


def _is_bad(meaning: str) -> bool | None:
    if _NO_FAULT.search(meaning):
        return False
    return True if _BAD.search(meaning) else False if _GOOD.search(meaning) else None


def bad_codes(
    name: str, codes: Sequence[str], meanings: Mapping[str, str], given: BadFlags, source: str
) -> list[str]:
    """Which of the `codes` that a flag takes, the commonest first, mark bad data."""
    for key, listed in given.items():
        if plain_name(key) == plain_name(name):
            return [code for code in codes if _code(code) in map(_code, listed)]
    verdicts = {code: _is_bad(meanings.get(_code(code), code)) for code in codes}
    digits = [_code(code) for code in codes if code]
    if not meanings and digits[:1] == ["1"] and {*digits} & {*OCEAN_BAD} and {*digits} <= {*"0123459"}:
        return [code for code in codes if _code(code) in OCEAN_BAD]
    unknown = [code for code, verdict in verdicts.items() if verdict is None]
    # One code for all that is not called bad can only be that of good data.
    if len(unknown) > 1 or (unknown and any(code and verdict is False for code, verdict in verdicts.items())):
        likely = [_code(code) for code in codes[1:] if verdicts[code] is not False]
        raise AmbiguityError(
            f"{source}: the quality flag `{name}` takes the values {', '.join(map(_code, codes[:12]))}, "
            "and the file does not say which are bad. List those, as in "
            f"`flags: {{{name}: [{', '.join(likely[:12])}]}}`, or [] to keep every row.",
            {"flags": {name: likely}},
        )
    if unknown and codes[0] == "" and len(codes) > 1:  # only some rows carry a mark
        return bad_codes(name, ["empty", *codes[1:]], meanings, given, source)
    return [code for code, verdict in verdicts.items() if verdict]


def _flag_columns(table: Table, index: int, aliases: Sequence[str], given: BadFlags) -> list[int]:
    """Those named after the column or for the whole row. Of a repeated name, that beside the column."""
    names = [plain_name(name) for name in table.names]
    own, listed = [names[index], *map(plain_name, aliases)], set(map(plain_name, given))
    found = []
    for other, name in enumerate(names):
        match = _FLAG_NAME.fullmatch(name)
        stem = (match["before"] or match["after"] or "") if match else None
        if other == index or (names.count(name) > 1 and other != index + 1):
            continue
        is_own = (
            stem is not None
            and any(each.startswith(stem) for each in own)
            and (stem in own or stem not in names)
        )
        is_of_another = stem and any(each.startswith(stem) for each in names if each != name)
        if is_own or stem == "" or (name in listed and not is_of_another):
            found.append(other)
    return found


def flagged_rows(
    table: Table, index: int, filled: Array, given: BadFlags, warnings: list[str], aliases: Sequence[str] = ()
) -> Array:
    """Which `filled` rows of a column its flags call bad. A flag may go by one of the column's `aliases`."""
    bad = np.zeros(len(table), dtype=bool)
    for flag in _flag_columns(table, index, aliases, given):
        name, texts = table.names[flag], table.cells[flag].strings.to_numpy(zero_copy_only=False).astype(str)
        codes, counts = np.unique(texts[filled & ~bad], return_counts=True)
        is_listed = plain_name(name) in map(plain_name, given)
        if not is_listed and (
            len(codes) > _MOST_CODES or any(re.match(r"\d+[-/.:]\d+[-/.:]", code) for code in codes)
        ):
            continue  # a score, or the time at which a row is valid
        about = [
            table.units[flag],
            table.legend(flag),
            *(line for line in table.title if re.search(r"(?i)flag|quality|qc", line)),
        ]
        meanings = {
            _code(found[0] or found[2]): (found[1] or found[3]).strip()
            for found in reversed(_MEANING.findall("; ".join(about)))
        }
        meanings = {code: text for code, text in meanings.items() if code in map(_code, codes)}
        refused = bad_codes(
            name, codes[np.argsort(-counts, kind="stable")].tolist(), meanings, given, table.source
        )
        if refused:
            rows = np.isin(texts, refused)
            bad |= rows & filled
            warnings.append(
                f"{table.source}: {rows.sum():,} rows whose quality flag `{name}` is "
                f"{' or '.join(map(_code, refused))} are left out as bad. `flags` overrides that."
            )
    return bad
