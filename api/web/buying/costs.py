"""What a posting form would cost, as it stands. `cost.js` asks again while it is typed in."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from fastapi import Response

from api.web.pages import Pages
from api.web.visitors import Fields
from domain.commands.approvals import Charge
from domain.errors import Invalid


class Cost(NamedTuple):
    charges: Sequence[Charge]  # none, while the form does not say enough
    total: str  # its label

    @property
    def total_micros(self) -> int:
        return sum(charge.amount_micros for charge in self.charges)


def cost_of(charges: Callable[[], Sequence[Charge]], total: str) -> Cost:
    try:
        return Cost(charges(), total)
    except Invalid:
        return Cost((), total)


def whole_number(typed: str) -> int:
    if not re.fullmatch("[0-9]{1,9}", typed.strip()):
        raise Invalid("A whole number is needed")
    return int(typed)


def typed_so_far(pages: Pages) -> Fields:
    return Fields(pages.request.query_params)


def show_cost(pages: Pages, cost: Cost) -> Response:
    return pages.show("desk/cost", cost=cost)
