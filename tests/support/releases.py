"""What each release stored, and how it answered from that."""

from pathlib import Path

from tests.support.stack import LoneGateway

ROOT = Path(__file__).parents[2]
FOLDER = ROOT / "tests" / "releases"
RELEASES = sorted(sums.parent for sums in FOLDER.glob("*/SHA256SUMS"))


def gateway_at(now, stack, **settings):
    """With its clock and its address fixed, so that its answers are too."""
    url = "https://market.example.com"
    return LoneGateway(stack, now=lambda: now, public_url=url, rate_limits=False, **settings)


def read_all(market, reads):
    def answer(read):
        response = market.http.get(read["path"], headers={"Authorization": f"Bearer {read['key']}"})
        is_json = response.headers.get("Content-Type") == "application/json"
        return response.json() if response.status_code == 200 and is_json else None

    return [read | {"answer": answer(read)} for read in reads]
