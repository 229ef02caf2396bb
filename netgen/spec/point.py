"""The operating point, as a flag or an argument gives it."""

from netgen.errors import InputError
from netgen.spec import keys
from netgen.spec.faults import shown
from netgen.units import QuantityError

Quantity = float | str | None


def read_point(vin: Quantity, iout: Quantity, mark: str = "") -> tuple[float | None, float | None]:
    """In SI units; they may be typed as `12V` or `500m`. `mark` precedes their names in errors."""

    def read(name: str, given: Quantity) -> float | None:
        try:
            return None if given is None else keys.span("common", name).read(given)
        except QuantityError as error:
            raise InputError(f"{mark}{name} {shown(given)}: {error}") from None

    return read("vin", vin), read("iout", iout)
