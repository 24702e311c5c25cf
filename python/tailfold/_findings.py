"""What a study of the laboratory has found."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, Literal, NamedTuple

from ._presentation import Report, record


class Growth(NamedTuple):
    """How a quantity grows with the size. `order` is a word such as "linear", and one of the figures applies."""

    order: str
    law: Literal["polynomial", "exponential"]
    degree: float | None
    base: float | None
    fitted_from: str


class Measurement(NamedTuple):
    """One design at one size. Only one that is done has its figures, and only `depth` has a `way`."""

    design: str
    way: str | None
    size: float
    status: Literal["done", "cut off", "skipped"]
    answer: str | None
    median_seconds: float | None
    spread_seconds: float | None
    evaluator_median_seconds: float | None
    samples: int | None
    calls: int | None
    tail_calls: int | None
    loop_turns: int | None
    depth: int | None
    stack_bytes: int | None
    memory_bytes: int | None
    reason: str | None


class Reach(NamedTuple):
    """How deep a design has gone in one way of running it, and what a call costs there."""

    design: str
    way: Literal["fixed stack", "stack growth", "growth and tail calls"]
    depth_reached: int
    nanoseconds_per_call: float | None
    bytes_per_call: float | None
    growth: Growth | None
    depth_growth: Growth | None


class _Findings(Report):
    _height = 800

    def __init__(self, text: str, json: str, html: str, disagreement: str | None) -> None:
        super().__init__(text, json, html)
        self.disagreement = disagreement
        """Which answers to one question differ, if any do."""

    @property
    def agree(self) -> bool:
        """Whether all answers to the same question are equal."""
        return self.disagreement is None


class Comparison(_Findings):
    """The findings of `compare`."""

    @cached_property
    def runs(self) -> list[Measurement]:
        """Each design at each size."""
        designs = self.to_dict()["strategies"]
        return [_measurement(run, design["name"], None) for design in designs for run in design["runs"]]

    @cached_property
    def growth(self) -> dict[str, Growth | None]:
        """That of each design's work. It needs three sizes."""
        return {design["name"]: _growth(design["growth"]) for design in self.to_dict()["strategies"]}


class DepthStudy(_Findings):
    """The findings of `depth`."""

    @cached_property
    def runs(self) -> list[Measurement]:
        """Each design in each way at each depth."""
        shapes = self.to_dict()["shapes"]
        return [_measurement(run, it["shape"], it["way"]) for it in shapes for run in it["runs"]]

    @cached_property
    def reaches(self) -> list[Reach]:
        """Each design in each way."""
        return [
            record(
                Reach, it, design=it["shape"], growth=_growth(it["growth"]), depth_growth=_growth(it["depth_growth"])
            )
            for it in self.to_dict()["shapes"]
        ]


def _measurement(data: Mapping[str, Any], design: str, way: str | None) -> Measurement:
    # Only the size of a pair of strings, which is a mean, can have a fraction.
    size = int(data["size"]) if data["size"] % 1 == 0 else data["size"]
    return record(Measurement, data, design=design, way=way, size=size)


def _growth(data: Mapping[str, Any] | None) -> Growth | None:
    return None if data is None else record(Growth, data)
