"""What a column's heading says that it holds."""

import re
import unicodedata
from dataclasses import dataclass, replace

from ..tabular.table import plain_name
from ..tabular.units import conversion, is_unit

UNITS = {
    "wind_speed": "m/s",
    "wind_std": "m/s",
    "turbulence_intensity": "-",
    "wind_direction": "deg",
    "wind_u": "m/s",
    "wind_v": "m/s",
    "hs": "m",
    "tp": "s",
    "tz": "s",
    "wave_direction": "deg",
    "probability": "-",
}

# Patterns on a name without case or punctuation. Where a file has several, the earlier is preferred.
_SEA = {
    "hs": (
        r"wvht",  # beside it, NDBC's `SwH` is the swell
        r"hs|hm0|hmo|hsig|hsign|swh|vhm0|wavehs|htsgw|sig(n|nificant)?waveheight(hs|hm0)?"
        r"|(spectral)?(wave)?significant(wave)?height(ofcombinedwindwavesandswell)?",
        r"waveheight(hs|hm0)?|vavh|vghs|h13",
    ),
    "tp": (
        r"pp1d",  # beside it, ERA5's `tp` is precipitation
        r"tp|tpeak|dpd|vtpk|wavetp|(spectral|wave)?peak(spectral|wave)?period(tp)?|dominant(wave)?period"
        r"|waveperiodatvariancespectraldensitymaximum",
    ),
    "tz": (
        r"tz|t02|tm02|tm2|mp2|apd|vtm02|wavetz|(wave)?(mean)?zero(up|down)?crossing(wave)?period(tz)?"
        r"|wavemeanperiodfromvariancespectraldensitysecondfrequencymoment",
        r"vtza",
    ),
    "wave_direction": (
        r"waves?(from|to)?dir(n|ection)?",
        r"mwd|dirm|vmdr|thq|mdir|wavedm|(meanwave|wavemean)(from|to)?dir(ection)?",
        r"dirp|dpm|pdir|vped|pwd|wavedp|(peakwave|wavepeak|peak|dominantwave)dir(ection)?"
        r"|wave(from|to)directionatvariancespectraldensitymaximum",
    ),
    "probability": (
        r"prob(ability)?(ofoccurrence)?|occurr?ences?|weights?|frequency|counts?|percent(age)?|hours(peryear)?",
    ),
}
_SPEED = (
    r"windspeeds?|wi?ndspd|windvel(?:ocity)?|wi?nd|wspd|wsp|ws|[uv](?:hub|mean|w)|sknt|windgeschwindigkeit"
)
_WIND = {
    # The second pattern of each is too short to mean wind unless a height comes with it.
    "wind_u": (r"eastwardwind|xwind|windu|uwnd|ugrd|uwind(?:component)?|ucomponentofwind", "(?!)"),
    "wind_v": (r"northwardwind|ywind|windv|vwnd|vgrd|vwind(?:component)?|vcomponentofwind", "(?!)"),
    "wind_speed": (rf"{_SPEED}|ff", r"speed|spd|anem|si|[uvw]"),
    "wind_direction": (
        r"wi?nd(?:from|to)?dir(?:n|ection)?|[uw]dir|wd|drct|dwi|windrichtung",
        r"direction|dir|vane|dd?",
    ),
    "wind_std": (
        rf"(?:std|sd|sigma)(?:{_SPEED}|u)?|stdev|stddev|standarddeviation(?:of)?(?:{_SPEED})?",
        "(?!)",
    ),
    "turbulence_intensity": (r"ti|turbulenceintensity", "(?!)"),
}
_FILLER = re.compile(
    r"\b(\d+[ -]?(hours?|hr|h|min|minutes?)|mean|avg|average|at|horizontal"
    r"|hub|height|agl|asl|amsl|msl|above|sea level|total|0 ?(-|to) ?360)\b"
)
_STD = r"std|sd|stdev|stddev|sigma|standarddeviation"
_ASIDE = re.compile(r"\[[^\[\]]*\]|\((?:[^()]|\([^()]*\))*\)")
# "Relative to north" and "0 to 360" say nothing of the convention.
_GOING_TO = re.compile(
    r"going.?to|oceanographic|(towards?|\bto\b|_to_)(?![ _]?(\d|true|north|n\b|grid|magnetic))"
)
_COMING_FROM = re.compile(r"coming.?from|\bfrom\b|meteorological|nautical")


@dataclass(frozen=True)
class Meaning:
    variable: str
    rank: int = 0  # lower is preferred
    height: float | None = None
    sensor: str = ""  # a mast's boom, or `u` and `v` where those may be a speed or a component
    unit: str = ""
    going_to: bool = False


def _wind_meaning(name: str) -> Meaning | None:
    words = _FILLER.sub(" ", re.sub(r"(?<!\d)\.|\.(?!\d)|[^\w.]|_", " ", name))
    text = re.sub(r"(?<=\d)(metres?|meters?)", "m", words.replace(" ", ""))
    for variable, (plain, with_height) in _WIND.items():
        match = re.fullmatch(
            rf"(?:(?P<before>\d+)m?)?(?:(?P<plain>{plain})|(?P<short>{with_height}))(?P<early>{_STD})?"
            r"(?:(?P<height>\d+(?:\.\d+)?)(?P<metres>m(?P<boom>[nsew]{1,2}|[a-d]|\d)??)?)?"
            rf"(?:avg|mean|(?P<late>{_STD}))?",
            text,
        )
        if match is None:
            continue
        height = float(match["height"] or match["before"] or 0)
        # `WS2` is the second sensor, and `d2m` a dew point.
        if height > 1000 or (
            height < 10 and not (match["metres"] and len(match["plain"] or match["short"]) > 1)
        ):
            height = 0
        if match["short"] and not height:
            continue
        if match["early"] or match["late"]:
            if variable != "wind_speed":
                return None
            variable = "wind_std"
        sensor = match["short"] if match["short"] in ("u", "v") else match["boom"] or ""
        return Meaning(variable, int(match["plain"] in ("wind", "dwi")), height or None, sensor)
    return None


def _name_meaning(name: str) -> Meaning | None:
    text = re.sub(r"^(seasurface|total)|total$", "", plain_name(name))
    for variable, patterns in _SEA.items():
        for rank, pattern in enumerate(patterns):
            if re.fullmatch(pattern, text) or re.fullmatch(pattern, text.removeprefix("mean")):
                return Meaning(
                    variable, rank + (variable == "wave_direction" and not re.fullmatch(pattern, text))
                )
    return _wind_meaning(name)


def _with_suffix(name: str) -> Meaning | None:
    """A name that may end in its unit, as `hs_cm` and `wind speed in knots` do."""
    if meaning := _name_meaning(name):
        return meaning
    for split in re.finditer(r"[_ ,/]+(in )?", name):
        meaning, suffix = _name_meaning(name[: split.start()]), name[split.end() :]
        if meaning and conversion(suffix, UNITS[meaning.variable]):
            return replace(meaning, unit=suffix)
    return None


def recognise(name: str, unit: str = "", variable: str | None = None) -> Meaning | None:
    """The meaning of a heading. With `variable`, which the user has named, only its height and unit."""
    heading = unicodedata.normalize("NFKC", f"{name[:200]} ({unit[:100]})").casefold()
    asides = [re.sub(r"[()\[\]]", " ", text).strip() for text in _ASIDE.findall(heading)]
    bare = _ASIDE.sub(" ", heading).strip()
    meaning = _with_suffix(re.sub(r"(going|coming)[ _](to|from)|[ _](to|from)$", "", bare))
    if variable and (meaning is None or meaning.variable != variable):
        stated = re.search(r"(\d+(?:\.\d+)?) ?m(?![a-z/])", bare)
        height = meaning.height if meaning else float(stated[1]) if stated else None
        suffix = re.split(r"[_ ]", bare)[1:][-1:]
        known = "".join(text for text in suffix if conversion(text, UNITS[variable]))
        meaning = Meaning(variable, height=height or None, unit=known)
    if meaning is None:
        return None
    meaning = replace(meaning, going_to=bool(_GOING_TO.search(heading) or bare.endswith("_to")))
    for aside in asides:
        height = re.search(r"(?:at |@ ?|\b)(\d+(?:\.\d+)?) ?m\b(?!/)( a[gms]+l)?", aside)
        if height and meaning.variable in _WIND:
            meaning = replace(meaning, height=float(height[1]) or None)
            aside = aside.replace(height[0], "")
        alias = _name_meaning(aside)
        aside = _FILLER.sub("", _COMING_FROM.sub("", _GOING_TO.sub("", aside))).strip(" ,;:")
        if alias and alias.variable == meaning.variable:
            meaning = replace(meaning, height=meaning.height or alias.height)
        restates = (alias and alias.variable == meaning.variable) or (
            aside in ("peak", "tm") and meaning.variable in _SEA
        )
        if aside in ("", "-") or restates:
            continue
        if UNITS[meaning.variable] == "deg" and re.match(
            r"(deg(rees?)?|°)(?![ _]?[cfk]\b|[a-z])|true|north", aside
        ):
            aside = "deg"
        if not variable and re.search(rf"swell|sea$|max|min$|gust|peak|^({_STD})$", aside):
            return None
        if not variable and meaning.variable == "tp" and is_unit(aside) and conversion(aside, "m"):
            return None  # total precipitation
        if not meaning.unit or conversion(meaning.unit, UNITS[meaning.variable]):
            meaning = replace(meaning, unit=aside)
    return meaning
