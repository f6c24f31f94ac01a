"""What a column's name or a cell's suffix says about its quantity and unit."""

import re
import unicodedata
from functools import lru_cache
from math import pi
from typing import NamedTuple

PREFIXES = {"": 1.0, "p": 1e-12, "n": 1e-9, "u": 1e-6, "µ": 1e-6, "μ": 1e-6, "m": 1e-3}
PREFIXES |= {"k": 1e3, "K": 1e3, "M": 1e6, "meg": 1e6, "Meg": 1e6, "MEG": 1e6, "G": 1e9, "T": 1e12}
# The names that `columns=` takes: the quantity, and the factor to Hz or radians.
UNITS = {f"{prefix}Hz": ("frequency", PREFIXES[prefix]) for prefix in ("", "u", "m", "k", "M", "G", "T")} | {
    "rad/s": ("frequency", 0.5 / pi),
    "dB": ("magnitude", 1.0),
    "mag": ("magnitude", 1.0),
    "deg": ("phase", pi / 180),
    "rad": ("phase", 1.0),
    "re": ("real part", 1.0),
    "im": ("imaginary part", 1.0),
}


class Label(NamedTuple):
    """The meaning of a column. An empty `quantity` or `unit` is one that the file does not state."""

    quantity: str = ""
    unit: str = ""  # a key of UNITS, or "?" for one that is stated but not understood
    scale: float = 1.0  # a minus sign, or the prefix of mV or kΩ
    trace: str = ""  # what is left of the name, such as "ch2"
    named: bool = False  # whether a word gave the quantity, and not a unit alone


def _word(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W\d_])(?:{pattern})(?![^\W\d_])", re.IGNORECASE)


_HERTZ = _word(r"(kilo|mega|giga|milli|[uμmkgt])?(?:hz|hertz)")
_LINEAR = _word(r"v/v|(meg|[nuμmkg])?(?:ohms?|(?-i:Ω)|v(?:pp|pk|rms|olts?)?(?!\()|pa)|lin(?:ear)?|ratio|abs")
_UNIT_WORDS = {
    "rad/s": _word(r"rad(?:ian)?s?(?:\s*/\s*|[ _]per[ _]|[ _·*.])s(?:ec(?:ond)?)?(?:\^?-1)?"),
    "dB": _word(r"db(?:[mvuμrac]|fs|spl|[uμm]v)?|de[cz]ibels?|spl|log[ _]?mag|20 ?\*?log(?:10)?"),
    "deg": re.compile(r"°|" + _word("deg(?:s|rees?|res?)?|grados?|gradi?").pattern, re.IGNORECASE),
    "rad": _word(r"rad(?:s|ians?)?"),
}
_QUANTITY_WORDS = {
    "phase": _word(r"z?(?:phase|phz|phs|pha?|phi)|fase|angle?|arg|winkel|theta|[φθ∠]|vp(?=\()|相位|位相"),
    "imaginary part": _word(r"z?im(?:ag(?:inary|inarteil)?)?|reactance|vi(?=\()|xs?(?=\W*(?:ohm|Ω))"),
    "real part": _word(r"z?re(?:al(?:teil)?)?(?! \d)|resistance|vr(?=\()|rs?(?=\W*(?:ohm|Ω))"),
    "magnitude": _word(
        r"z?mag(?:n|nitude?)?|amp(?:l|litude?)?|gain|level|z?mod(?:ulus|ule)?|response|impedance|betrag|pegel"
        r"|verstarkung|ganancia|loss|atten(?:uation)?|vdb|vm(?=\()"
    ),
    "frequency": _word(r"fre[qck]\w*?|frq|f(?!\))|omega|(?-i:ω|^w)|pulsation|频率|周波数|частота"),
}
_OTHER = _word(
    r"delay|margin|err(?:or)?|std|stdev|dev|sigma|uncertainty|thd|snr|noise|coherence|temp\w*|time|index"
    r"|(?:°|deg) ?[cf]|bandwidth"
)
_RESCALED = r"π|\bpi\b|10\^|1e\d|1000|norm|"
_STRANGE = {  # what, left over beside the unit, makes it doubtful
    "frequency": re.compile(_RESCALED + r"sample|nyq|\blog|\bl[gn]\b|\^2|cps|rpm|hz|\b[kmg]\b", re.I),
    "phase": re.compile(_RESCALED + r"rad|deg|cycle|turn(?<!return)|\b[mμun]s\b", re.I),
}
INVERTED = _word("loss|atten(?:uation)?|lag")
REFERENCE = _word("ref(?:erence)?|v?in(?:put)?|source|stimulus|target")


def _unit(text: str) -> tuple[str, float, str]:
    """Return the unit in `text`, the factor of a linear unit's prefix, and the text without the unit."""
    for unit, pattern in _UNIT_WORDS.items():
        if pattern.search(text):
            return unit, 1.0, pattern.sub(" ", text)
    if found := _HERTZ.search(text):
        prefix = found[1] or ""
        names = {"": "", "kilo": "k", "mega": "M", "giga": "G", "milli": "m", "k": "k", "g": "G", "t": "T"}
        unit = (prefix if prefix in ("m", "M") else names.get(prefix.lower(), "u")) + "Hz"
        return "?" if found[0] == "mhz" else unit, 1.0, _HERTZ.sub(" ", text)
    if matches := list(_LINEAR.finditer(text)):
        return "mag", PREFIXES.get(max(m[1] or "" for m in matches), 1.0), _LINEAR.sub(" ", text)
    if "%" in text[1:] or text == "%":
        return "mag", 0.01, text.replace("%", " ")
    return (
        "mag" if re.search(r"\|.+\||[(\[](-|1|mag)[)\]]|^\W*Z\W*$|impedance|vm\(", text, re.I) else "",
        1.0,
        text,
    )


@lru_cache(maxsize=4096)
def read_label(name: str) -> Label:
    """Interpret a column's name, such as "CH2 Phase (deg)", "freq_kHz" or "-Z''"."""
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name[:200]))
    text = re.sub("[’′]", "'", text).replace("”", '"').lstrip("#*!%;/ ")
    text = re.sub(r"(?<=[a-z]{2})(?=[kmMG]Hz|dB)|(?<=[a-z]{2})(?<![kmMG]Hz)(?=[A-Z])(?!Hz|B\b)", " ", text)
    text = re.sub(r"\b(Re|Im|dB)(?=[A-Z]\d|[ZHY]\b)", r"\1 ", text)
    text = re.sub(r"(?i)(?<![a-z])(freq(?:uency)?|f)(?=[kmg]?hz)", r"\1 ", text)
    text = re.sub(
        r"(?<![^\W\d])([A-Za-zε])(''|\"|')", lambda m: m[1] + (" re " if m[2] == "'" else " im "), text
    )
    if _OTHER.search(text):
        return Label("other")
    quantity = next((key for key, pattern in _QUANTITY_WORDS.items() if pattern.search(text)), "")
    unit, scale, rest = _unit(text)
    named, implied = bool(quantity), UNITS[unit][0] if unit in UNITS else "frequency" if unit else ""
    if unit == "dB" or not quantity or (implied == "frequency" and _QUANTITY_WORDS[implied].search(text)):
        quantity = "other" if quantity == "phase" else implied
    if quantity in ("real part", "imaginary part"):
        unit = quantity[:2]
    elif quantity == "phase" and not unit and re.search(r"[(\[][^\0-\x7f]{1,2}[)\]]", name):
        unit = "deg"  # the degree sign of another code page
    elif quantity in _STRANGE and _STRANGE[quantity].search(rest):
        unit = "?"
    else:
        bracketed = quantity == "frequency" and re.search(r"[(\[/]\s*[^\s)\]]", text)
        unit = "?" if (implied != quantity if unit else bracketed) else unit
    if quantity in _QUANTITY_WORDS:
        rest = _QUANTITY_WORDS[quantity].sub(" ", rest)
    trace = " ".join(re.findall(r"[^\W_]+", _word("part|of|in(?= *$)|shift").sub("", rest).lower()))
    negated = re.search(r"(?i)^-(?!\d)|[(\[]-[^\W\d]|^(minus|neg(ative)?)[ _]", text)
    return Label(quantity, unit, -scale if negated else scale, trace, named)


@lru_cache(maxsize=4096)
def read_suffix(suffix: str) -> tuple[str, float] | None:
    """Return the unit and the factor that follow a number, as in "2k" or "-3 dB"; None for other text."""
    if suffix in PREFIXES:
        return "", PREFIXES[suffix]
    if suffix in ("re", "im"):
        return suffix, 1.0
    unit, scale, rest = _unit(unicodedata.normalize("NFKD", suffix))
    return (unit, scale) if unit in UNITS and not rest.strip() else None


def is_unit(word: str) -> bool:
    """Tell whether `word` is a unit and nothing else."""
    return word == "mhz" or bool((read_suffix(word) or ("",))[0])


def stated_units(quantity: str, notes: list[str]) -> dict[str, bool]:
    """Find the units of `quantity` in the text around a table, and whether each is plainly declared."""
    found: dict[str, bool] = {}
    subject = {"frequency": "freq", "magnitude": "mag|gain|ampl|level", "phase": "phase|angle"}[quantity]
    for line in notes[:200]:
        for word in re.findall(r"[-+]?[\d.]+ ?[^\W\d]\S*|[\d.] ?°|[^\W\d]+(?:/s)?|°", line[:200]):
            unit = "MHz" if word == "mhz" else (read_suffix(word) or ("",))[0]
            if unit in UNITS and UNITS[unit][0] == quantity and unit != "mag" and word != "SPL":
                declared = re.search(
                    rf"(?i)\bunits?\b|({subject})\w*\W+((is |are )?in )?{word}(?!\W*\d)", line
                )
                found[unit] = found.get(unit, False) or (bool(declared) and word != "mhz")
    return found
