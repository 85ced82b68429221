"""A strategy that is not installed, in a module that other processes can import."""

from dataclasses import dataclass

import numpy as np

from ftoracle.plugin import Answers, Strategy
from reference import brute_force


@dataclass
class Rounded(Strategy):
    """Every answer in one table, rounded up to a multiple of `step`."""

    step: int = 2
    name, stretch = "rounded", 5.0

    def build(self, context, parts):
        return {"all": brute_force(context.graph, context.sources)}

    def open(self, tables, graph, sources, parts):
        return RoundedAnswers(np.ceil(tables["all"] / self.step) * self.step)

    def size_bound(self, shape, parts):
        return {"all": (shape.m + 1) * shape.sources * shape.n}


class RoundedAnswers(Answers):
    def __init__(self, table):
        self.table = table

    def distances(self, source, target, failed):
        return self.table[failed, source, target]
