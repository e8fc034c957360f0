"""A measured figure and its target if it has one."""

from typing import NamedTuple


class Figure(NamedTuple):
    name: str
    value: float
    detail: str
    at_least: float | None = None
    at_most: float | None = None

    @property
    def is_met(self) -> bool:
        return (self.at_least is None or self.value >= self.at_least) and (
            self.at_most is None or self.value <= self.at_most
        )

    def __str__(self) -> str:
        if self.at_least is None and self.at_most is None:
            return f"{'':8}{self.name}: {self.value:.4g}\n{'':8}{self.detail}"
        target = f">= {self.at_least}" if self.at_most is None else f"<= {self.at_most}"
        verdict = "met" if self.is_met else "MISSED"
        return f"{verdict:>6}  {self.name}: {self.value:.3g} (target {target})\n{'':8}{self.detail}"
