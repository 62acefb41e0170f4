"""The variables of a record, and the names that providers give them. Data only: `names` applies it."""

from dataclasses import dataclass, field

# Each part of the sea, and the variable of the total sea that it is like.
PARTS = {
    "hs_wind_sea": "hs",
    "tp_wind_sea": "tp",
    "direction_wind_sea": "wave_direction",
    "hs_swell": "hs",
    "tp_swell": "tp",
    "direction_swell": "wave_direction",
}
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
    "te": "s",
    "tm01": "s",
    "wave_direction": "deg",
    "probability": "-",
}
UNITS |= {part: UNITS[total] for part, total in PARTS.items()}

_PEAK_FREQUENCY = (
    r"fp|fpeak|(spectral|wave)?peak(wave)?freq(uency)?(fp)?|wavefrequencyatvariancespectraldensitymaximum"
)
# Patterns on a name without case or punctuation. Where a file has several, the earlier is preferred.
SEA = {
    "hs": (
        r"hs|hm0|hmo|hsig|hsign|swh|wvht|vhm0|vcar|wavehs|htsgw|sig(n|nif|nificant)?wave(height|ht)(hs|hm0)?"
        r"|(spectral)?(wave)?significant(wave)?height(ofcombinedwindwavesandswell)?"
        r"|alturasignif(icante|icativa)?(del?)?(oleaje|ola)?|signifikantewellenh(ö|oe)he"
        r"|hauteursignificative",
        r"waveheight(hs|hm0)?|vavh|vghs|h13",
    ),
    "tp": (
        r"pp1d",  # beside it, ERA5's `tp` is precipitation
        r"tp|tpeak|dpd|vtpk|wavetp|(spectral|wave)?peak(spectral|wave)?period(tp)?|dominant(wave)?period"
        r"|waveperiodatvariancespectraldensitymaximum|periodo(de)?pico|peakperiode|p[ée]riode(de)?pic",
        r"tps",
        r"rtpeak|rtp",
        _PEAK_FREQUENCY,
    ),
    "tz": (
        r"tz|t02|tm02|tm2|mp2|apd|vtm02|wavetz|(wave)?(mean)?zero(up|down)?crossing(wave)?period(tz)?"
        r"|wavemeanperiodfromvariancespectraldensitysecondfrequencymoment",
        r"vtza",
    ),
    "te": (
        r"te|tm10|tmm10|t0m1|mwp|vtm10|(wave)?energy(wave)?period(te)?"
        r"|wavemeanperiodfromvariancespectraldensityinversefrequencymoment",
    ),
    "tm01": (r"tm01|t01|mp1|vtm01|wavemeanperiodfromvariancespectraldensityfirstfrequencymoment",),
    "wave_direction": (
        r"waves?(from|to)?dir(n|ection)?",
        r"mwd|dirm|vmdr|thq|mdir|wavedm|(meanwave|wavemean)(from|to)?dir(ection)?"
        r"|direcc(i[oó]n)?mediadeproced(encia)?",
        r"dirp|dpm|pdir|pkdir|vped|pwd|wavedp|(peakwave|wavepeak|peak|dominantwave)dir(ection)?"
        r"|wave(from|to)directionatvariancespectraldensitymaximum",
    ),
    "probability": (
        r"prob(ability)?(ofoccurrence)?|occurr?ences?|weights?|frequency|counts?|percent(age)?"
        r"|hours(peryear)?",
    ),
    "hs_wind_sea": (r"shww|wwh",),
    "tp_wind_sea": (r"wwp",),
    "direction_wind_sea": (r"mdww|wwd",),
    "hs_swell": (r"shts",),
    "tp_swell": (r"swp",),
    "direction_swell": (r"mdts|swd",),
}
# Words that make a variable of the total sea that of a part, as in `Hs_swell` and MIKE's `Height, W`.
PART_WORDS = {
    "wind_sea": r"wind[ _-]?(sea|waves?)|(?<![a-z])(sea|ww)(?![a-z])|, ?w$",
    "swell": r"(total[ _]|primary[ _])?swell(?![ _]?[2-9])([ _]?1)?|(?<![a-z])sw1?(?![a-z\d])|, ?s$",
}
FURTHER_SWELL = r"(swell|sw)[2-9]|(second|third|tertiary).*swell"

_SPEED = (
    r"windspeeds?|wi?ndspd|windvel(?:ocity)?|wi?nd|wspd|wsp|ws|[uv](?:hub|mean|w)|sknt|windgeschwindigkeit"
    r"|velocidad(?:media)?delviento"
)
STD = r"std|sd|stdev|stddev|sigma|standarddeviation"
WIND = {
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
# Words of a legend by which a column is not what its name says.
CONTRADICTIONS = {
    "hs": r"^(?!.*(significant|combined|total|third)).*(max|highest)"
    r"|^(?!.*(combined|total| and |\+)).*(swell|wind.sea)",
    "tp": r"^(?!.*(peak|dominant|max)).*(mean.{0,6}period|average.{0,6}period|zero|energy period|tm0)",
    "wind_speed": r"^(?!.*(mean|average|sustained)).*(gust|maximum)",
}
# Words, in several languages, by which a title may be giving the unit of a column that states none.
_UNIT_WORDS = r"\b(einheit|unités?|unidad|eenhe[di]|enhet|enhed|jednost)|单位|單位|単位|단위|единиц"
SUBJECT_WORDS = {
    "wind_speed": rf"{_UNIT_WORDS}|geschwindigkeit|snelheid|hastighe|vitesse|velocidad|velocità|prędko"
    r"|风速|風速|풍속|скорость|\bspeeds?\b.{0,20}\bin\b",
    "hs": rf"{_UNIT_WORDS}|wellenhöhe|golfhoogte|b[øö]lgeh[øö]|hauteur|altura|altezza|wysoko|波高|파고|высота"
    r"|\b(wave height|heights)\b.{0,20}\bin\b",
}
# Units that a name implies, where the file states no other.
IMPLIED_UNITS = {
    r"sknt|.*(knots?|kts?)": "knots",
    r"sped|.*mph": "mph",
    r".*(kmh|kph)": "km/h",
    r".*(height|hs|hm0|ht)(ft|feet)": "ft",
    r".*(height|hs|hm0|ht)cm": "cm",
    rf"(seasurface)?({_PEAK_FREQUENCY})": "Hz",
}
# Keys of a title that give the height of the file's wind.
HEIGHT_KEYS = r"(wind(speed)?|measurement|measuring|anemometer|sensor|reference)(height|level)m?"


@dataclass(frozen=True)
class Provider:
    """A family of files, known by patterns for its columns and title, and what its names mean there alone."""

    name: str
    columns: tuple[str, ...] = ()
    title: str = ""
    headings: dict[str, tuple[str, ...]] = field(default_factory=dict)  # for a name's first use, second, …
    whole_units: dict[str, str] = field(default_factory=dict)  # of columns of whole numbers
    height_key: str = HEIGHT_KEYS


_NORA10 = {
    "hs": ("hs", "hs wind sea", "hs swell"),
    "tp": ("tp", "tp wind sea", "tp swell"),
    "dirp": ("dirp", "dirp wind sea", "dirp swell"),
}
# The first that fits is taken. `{format}` in a name is the container's.
PROVIDERS = (
    Provider("NDBC", ("wspd", "wvht", "dpd", "yy|yyyy")),
    Provider("{format}", ("wvht", "swh"), headings={"swh": ("hs swell",)}),  # NDBC's spectral summary
    Provider("NORA10", title="NORA10", headings=_NORA10),
    Provider("NORA10", ("hs", "dirp", "year", "w10"), headings=_NORA10),
    Provider("NORA10", ("hs", "dirp", "year"), "TOTAL SEA", _NORA10),
    Provider("NORA3", title="NORA3"),
    Provider("Windographer", title="Windographer"),
    Provider(
        "Vortex",
        ("m", "d"),
        "Vortex|Hub-Height",
        {"m": ("wind speed",), "d": ("wind direction",)},
        height_key="hubheight",
    ),
    Provider("ERA5 as {format}", title="ERA5"),
    Provider(
        "KNMI",
        ("stn", "yyyymmdd"),
        headings={"dd": ("wind direction",), "fh": ("wind",)},
        whole_units=dict.fromkeys(("ff", "fh", "fg"), "0.1 m/s"),
    ),
    Provider("{format}"),
)
# How a title speaks of a wave period that is not the peak's.
OTHER_PERIODS = (
    r"(?i)zero.?((up|down).?)?cross|\b(mean|average|energy) (wave )?periods?\b"
    r"|periods? (is|are) (the )?(mean|energy)"
)
