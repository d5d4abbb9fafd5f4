"""One measured ratio, and its bound."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Ratio:
    """`top` over `bottom` must be at least `least`, or at most `most`."""

    title: str
    top: float
    bottom: float
    least: float = 0
    most: float = float("inf")
    unit: str = "s"

    @property
    def holds(self) -> bool:
        return self.least <= self.top / self.bottom <= self.most

    def __str__(self) -> str:
        bound = f"at least {self.least:g}" if self.least else f"at most {self.most:g}"
        parts = f"{self.top:.4g} {self.unit} / {self.bottom:.4g} {self.unit}"
        mark = "" if self.holds else "  MISSED"
        return f"{self.top / self.bottom:8.2f}  {self.title} ({parts}; {bound}){mark}"
