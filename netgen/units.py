"""Quantities as engineers type them, and as netgen prints them."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any


class QuantityError(ValueError):
    """Text that is not a quantity of the wanted unit. The message says why."""


_SPELLINGS = {
    "V": ("v", "volt", "volts", "vdc"),
    "A": ("a", "amp", "amps"),
    "W": ("w", "watt", "watts"),
    "Hz": ("hz", "hertz"),
    "s": ("s", "sec"),
    "ohm": ("ω", "ohm", "ohms", "r"),
    "F": ("f", "farad"),
    "H": ("h", "henry"),
    "C": ("c",),
    "dB": ("db",),
    "deg": ("°", "deg", "degree", "degrees"),
    "degC": ("°c", "degc", "c", "°"),
    "%": ("%", "percent"),
    "": ("%",),
}
_SYMBOLS = {"ohm": "Ω", "deg": "°", "degC": "°C"}
_PREFIXED = frozenset({"V", "A", "W", "Hz", "s", "ohm", "F", "H", "C", "A/s", "V/s", "J"})
_PRINTED_PREFIXES = {-12: "p", -9: "n", -6: "µ", -3: "m", 0: "", 3: "k", 6: "M", 9: "G"}
# Case matters only where it tells two prefixes apart: m and M.
_EXPONENTS = {"": 0, "p": -12, "n": -9, "u": -6, "k": 3, "meg": 6, "g": 9}
_LOOKALIKES = str.maketrans(
    {"\u00b5": "u", "\u03bc": "u", "\u2212": "-", "\u2013": "-", "\u00ba": "°", "\u2103": "°C"}
)

# 4k7, 0R008, 3V3: the prefix or the unit stands for the decimal point.
_INFIX = re.compile(r"([+-]?[0-9]*)(meg|[pnumkgrva])([0-9]+) ?([^0-9]*)", re.IGNORECASE)
_PLAIN = re.compile(r"([+-]?[.,]?[0-9](?:[0-9.,_' ]*[0-9])?\.?)(?:[eE]([+-]?[0-9]{1,3}))? ?(.*)")
_LONGEST = 60


def parse_quantity(value: object, unit: str) -> float:
    """The SI value of a number, or of text such as `6,8 µH`, `4k7` or `90 %`.

    The unit "%" is a fraction, and "" a plain number.
    """
    if isinstance(value, bool) or not isinstance(value, Real | Decimal | str):
        raise QuantityError("it must be a number")
    try:
        number = _parse_text(value, unit) if isinstance(value, str) else float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise QuantityError("it must be a finite number")
    return number


def _parse_text(text: str, unit: str) -> float:
    text = " ".join(text.translate(_LOOKALIKES).split()).removeprefix("±").strip()
    if len(text) > _LONGEST:
        raise QuantityError("it is too long to be a number")
    if infix := _INFIX.fullmatch(text):
        whole, mark, fraction, rest = infix.groups()
        if whole.strip("+-") or mark in "rR":
            if mark.lower() in _SPELLINGS.get(unit, ()) and _suffix_exponent(rest, unit) == 0:
                rest = ""
            return float(Decimal(f"{whole}.{fraction}").scaleb(_exponent(mark + rest, unit)))
    plain = _PLAIN.fullmatch(text)
    if not plain:
        raise QuantityError("it is not a number")
    digits, power, suffix = plain.groups()
    return float(_decimal(digits).scaleb(int(power or 0) + _exponent(suffix, unit)))


def _decimal(digits: str) -> Decimal:
    if re.fullmatch(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}", digits):
        raise QuantityError(
            f"the comma is ambiguous: write {digits.replace(',', '.')} or {digits.replace(',', '')}"
        )
    if re.fullmatch(r"[+-]?[0-9]*[.,]?[0-9]*", digits):
        return Decimal(digits.replace(",", "."))
    grouped = re.fullmatch(
        r"([+-]?[1-9][0-9]{0,2}([.,_' ])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?", digits
    )
    if not grouped:
        raise QuantityError("it is not a number")
    whole, separator, fraction = grouped.groups()
    return Decimal(f"{whole.replace(separator, '')}.{fraction or 0}")


def _prefix_exponent(prefix: str) -> int | None:
    return {"m": -3, "M": 6}.get(prefix, _EXPONENTS.get(prefix.lower()))


def _suffix_exponent(suffix: str, unit: str) -> int | None:
    """The power of ten that `suffix` stands for, or None if it is not of this unit."""
    suffix = suffix.replace(" ", "")
    if "/" in unit and "/" in suffix:
        above, below = map(_suffix_exponent, suffix.split("/", 1), unit.split("/", 1))
        return None if above is None or below is None else above - below
    for spelling in (*_SPELLINGS.get(unit, (unit.lower(),)), ""):
        if not suffix.lower().endswith(spelling):
            continue
        prefix = suffix[: len(suffix) - len(spelling)]
        if spelling in ("%", "percent"):
            return None if prefix else -2
        if prefix and unit in ("deg", "degC", "dB"):
            continue
        if (exponent := _prefix_exponent(prefix)) is not None:
            return exponent
    return None


def _exponent(suffix: str, unit: str) -> int:
    exponent = _suffix_exponent(suffix, unit)
    if exponent is not None:
        return exponent
    wanted = {"": "a plain number", "%": "a fraction or in %"}.get(unit, f"in {unit_symbol(unit)}")
    for other in _SPELLINGS if _prefix_exponent(suffix) is None else ():
        if _suffix_exponent(suffix, other) is not None:
            raise QuantityError(f"it must be {wanted}, not in {unit_symbol(other)}")
    raise QuantityError(f"it must be {wanted}, and {suffix!r} is no such prefix or unit")


def unit_symbol(unit: str) -> str:
    return _SYMBOLS.get(unit, unit)


def format_quantity(value: float | None, unit: str, digits: int = 4) -> str:
    """`22.1 kΩ`, `6.8 µH`, `74°`, or with the unit "%" a fraction as `93.1 %`.

    At most `digits` significant digits are shown. None is `n/a`.
    """
    if value is None or math.isnan(value):
        return "n/a"
    symbol = unit_symbol(unit)
    if math.isinf(value):
        return f"{'-' if value < 0 else ''}∞ {symbol}".rstrip()
    # Rounding comes first, so that 999.97 V becomes 1 kV.
    rounded = Decimal(f"{(value * 100 if unit == '%' else value) + 0.0:.{digits - 1}e}")
    exponent = 0
    if unit in _PREFIXED and rounded:
        exponent = min(max(rounded.adjusted() // 3 * 3, -12), 9)
    scaled = rounded.scaleb(-exponent).normalize()
    number = f"{scaled:f}" if -6 <= scaled.adjusted() < 9 else f"{scaled:e}"
    space = "" if unit == "deg" else " "
    return f"{number}{space}{_PRINTED_PREFIXES[exponent]}{symbol}".rstrip()


@dataclass(frozen=True)
class Span:
    """A quantity's unit, and the magnitudes that are plausible for it."""

    unit: str
    low: float
    high: float
    description: str = ""
    zero: bool = False  # zero is allowed although `low` is above it
    signed: bool = False  # the range is that of the magnitude

    @classmethod
    def from_row(cls, row: Mapping[str, Any]) -> "Span":
        low, high = row["range"]
        zero, signed = row.get("zero", False), row.get("signed", False)
        return cls(row["unit"], low, high, row["description"], zero, signed)

    def __contains__(self, value: float) -> bool:
        size = abs(value) if self.signed else value
        return self.low <= size <= self.high or (self.zero and value == 0)

    def read(self, given: object) -> float:
        """The SI value of a number or text. An implausible one gets its likely meaning offered."""
        value = parse_quantity(given, self.unit)
        if value in self:
            return value
        if value == 0:
            raise QuantityError("it must not be zero")
        if value < 0 <= self.low and not self.signed:
            raise QuantityError("it must not be negative")
        shown, low, high = (format_quantity(v, self.unit) for v in (value, self.low, self.high))
        message = f"{shown} is outside the plausible {low} to {high}"
        if (meant := self._likely(value)) is not None:
            message += f'. Did you mean "{format_quantity(meant, self.unit)}"?'
        raise QuantityError(message)

    def _likely(self, value: float) -> float | None:
        if self.unit == "%":
            return value / 100 if abs(value) >= 1 and value / 100 in self else None
        if self.unit not in _PREFIXED or self.low <= 0:
            return None
        if self.unit == "F" and re.fullmatch("[1-9][0-9][1-7]", code := f"{value:g}"):
            marked = int(code[:2]) * 10.0 ** (int(code[2]) - 12)  # as printed on a capacitor
            if marked in self:
                return marked
        middle = math.sqrt(self.low * self.high)
        shifted = [value * 10.0**power for power in range(-15, 16, 3)]
        plausible = [candidate for candidate in shifted if candidate in self and candidate]
        return min(plausible, key=lambda v: abs(math.log(abs(v) / middle)), default=None)
