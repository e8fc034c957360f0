"""`gleanery demo`."""

import io
import shlex
import time
import uuid
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import httpx
from rich.console import Console
from solders.keypair import Keypair

from cli.audit import audit_installation
from cli.demo.pictures import Picture, draw_hills, read_folder
from cli.errors import CommandError
from cli.installation import Installation
from cli.stack.sandbox import running_sandbox
from domain import money
from domain.settings import Settings

REVIEW_WINDOW_SECONDS = 6
_WAIT_SECONDS = 90

_console = Console(highlight=False, markup=False, emoji=False, soft_wrap=True)


def run_demo(settings: Settings, photos: Path | None) -> None:
    pictures = read_folder(photos) if photos else [draw_hills(seed) for seed in range(1, 6)]
    overrides = {
        "review_window_seconds": REVIEW_WINDOW_SECONDS,
        "submit_cooldown_seconds": 0,
        "rate_limits": "off",
    }
    _heading("Starting PostgreSQL, Temporal, a Solana sandbox, the workers and the gateway")
    with (
        running_sandbox(settings, overrides) as sandbox,
        httpx.Client(base_url=sandbox.url, timeout=120, trust_env=False) as http,
    ):
        _say(f"Gateway {sandbox.url}, Temporal UI {sandbox.temporal_ui_url}")
        story = _Story(http)
        story.deposit()
        story.post_job()
        story.collect(pictures)
        story.wait_for_timer()
        archive = story.download(sandbox.folder.path / "downloads")
        story.show_balances()
        story.withdraw()
        _heading("Auditing the books")
        audit_installation(Installation(sandbox.database_url))

    _heading("Done. To browse the result")
    _say(f"The photos are in {archive}")
    _say(f"Start the sandbox again:  make run ARGS={_data_dir_flag(sandbox.folder.path)}")
    _say("Open the web app that it links to, and enter as the buyer, a contributor or an operator.")
    _say(f"In the Temporal UI, the job is the workflow job-{story.job_id}")
    _say(f"The buyer's API key is {story.buyer_key}")


class _Story:
    def __init__(self, http: httpx.Client) -> None:
        self._http = http
        self._contributor_keys: list[str] = []
        self._unreviewed_id = ""
        self.buyer_key = self.job_id = ""

    def deposit(self) -> None:
        _heading("An agent's owner sends USDC to its deposit address")
        self.buyer_key = self._call("POST /sandbox/buyers", json={"demo": True})["api_key"]
        address = self._buy("GET /v1/account")["deposit_address"]
        self._call("POST /sandbox/faucet", json={"address": address, "amount_cents": 2000})
        account = self._poll("GET /v1/account", self.buyer_key, lambda a: a["actual_balance_cents"])
        _say(f"{_usd(account['actual_balance_cents'])} arrived at {address}")

    def post_job(self) -> None:
        _heading("The agent posts a job")
        example = self._buy("POST /v1/uploads", files={"file": draw_hills(0).content})
        terms = {"instructions": "a view outdoors", "pay_rate": 150, "pictures_desired": 20}
        job = self._buy("POST /v1/jobs", json=terms | {"example_image_url": example["path"]})
        self.job_id = job["id"]
        _say(f'"{job["title"]}": {_usd(job["pay_rate"])} each, {_usd(job["user_pay_rate"])} net')

    def collect(self, pictures: list[Picture]) -> None:
        """Each photo is reviewed as it comes, since the review window here is only seconds long."""
        _heading("People submit photos, and the agent reviews them")
        waiting: tuple[str, Picture] | None = None
        for number, picture in enumerate(pictures):
            key = self._call("POST /sandbox/contributors", json={"demo": waiting is None})[
                "api_key"
            ]
            if (submission_id := self._submit(key, picture)) is None:
                continue
            self._contributor_keys.append(key)
            if waiting is None:
                waiting, self._unreviewed_id = (key, picture), submission_id
                _say("  left unreviewed")
            elif number == len(pictures) - 1 and number > 1:
                reason = {"reason": "The demo rejects its last photo"}
                self._buy(f"PATCH /v1/submissions/{submission_id}/reject", json=reason)
                _say("  rejected, at no charge")
            else:
                paid = self._buy(f"PATCH /v1/submissions/{submission_id}/approve")
                _say(f"  approved: {_usd(paid['user_pay'])} to its contributor")
        if waiting is None:
            raise CommandError("The gate refused every photo; its reasons are above")

        _heading("The first contributor sends the same photo again")
        if self._submit(*waiting) is not None:
            raise CommandError("The gate let a repeat through")

    def wait_for_timer(self) -> None:
        _heading(f"The review window, normally 48 hours, ends after {REVIEW_WINDOW_SECONDS} s")
        route = f"GET /work/v1/submissions/{self._unreviewed_id}"
        seen = self._poll(route, self._contributor_keys[0], lambda s: s["status"] != "pending")
        _say(f"The unreviewed photo is {seen['status']}")

    def download(self, folder: Path) -> Path:
        _heading("The agent downloads its data")
        content = self._send(f"GET /v1/jobs/{self.job_id}/download", self.buyer_key).content
        _say(", ".join(zipfile.ZipFile(io.BytesIO(content)).namelist()))
        folder.mkdir(exist_ok=True)
        archive = folder / f"job_{self.job_id}_images.zip"
        archive.write_bytes(content)
        return archive

    def show_balances(self) -> None:
        _heading("Balances")
        _say(f"Agent         {_usd(self._buy('GET /v1/account')['actual_balance_cents'])}")
        earned = [self._call("GET /work/v1/me", key) for key in self._contributor_keys]
        _say(f"Contributors  {', '.join(_usd(me['actual_balance_cents']) for me in earned)}")

    def withdraw(self) -> None:
        _heading("The first contributor withdraws to their own wallet")
        key, wallet = self._contributor_keys[0], str(Keypair().pubkey())
        request = {
            "address": wallet,
            "amount_cents": self._call("GET /work/v1/me", key)["withdrawable_cents"],
        }
        withdrawal = self._call("POST /work/v1/withdrawals", key, json=request)
        route = f"GET /work/v1/withdrawals/{withdrawal['id']}"
        ended = self._poll(route, key, lambda w: w["status"] in ("confirmed", "failed"))
        if ended["status"] == "failed":
            raise CommandError(f"The withdrawal failed: {ended['reason']}")
        held = self._call(f"GET /sandbox/wallets/{wallet}")["usdc_micros"]
        _say(f"The wallet {wallet} holds {money.dollars(held)} of USDC")

    def _poll(self, route: str, key: str, is_done: Callable[[Any], object]) -> Any:
        give_up_at = time.monotonic() + _WAIT_SECONDS
        while not is_done(answer := self._call(route, key)):
            if time.monotonic() > give_up_at:
                raise CommandError(f"{route} still answers {answer}")
            time.sleep(0.25)
        return answer

    def _submit(self, key: str, picture: Picture) -> str | None:
        route = f"POST /work/v1/jobs/{self.job_id}/submissions"
        response = self._send(route, key, may_be_refused=True, files={"file": picture.content})
        answer = response.json()
        name = picture.name.encode(errors="replace").decode()
        if response.is_client_error:
            _say(f"{name} is refused ({answer['code']}): {answer['detail']}")
            return None
        _say(f"{name} is {answer['status']}")
        return str(answer["id"])

    def _buy(self, route: str, **request: Any) -> Any:
        return self._call(route, self.buyer_key, **request)

    def _call(self, route: str, key: str = "", **request: Any) -> Any:
        return self._send(route, key, **request).json()

    def _send(
        self, route: str, key: str, may_be_refused: bool = False, **request: Any
    ) -> httpx.Response:
        method, path = route.split()
        headers = {"Authorization": f"Bearer {key}", "Idempotency-Key": str(uuid.uuid4())}
        response = self._http.request(method, path, headers=headers if key else {}, **request)
        if not (response.is_success or (may_be_refused and response.is_client_error)):
            raise CommandError(f"{route} answered {response.status_code}: {response.text}")
        return response


def _data_dir_flag(path: Path) -> str:
    return shlex.quote(f"--data-dir {shlex.quote(str(path))}")


def _usd(cents: int) -> str:
    return money.dollars(money.from_cents(cents))


def _heading(text: str) -> None:
    _console.print(f"\n{text}", style="bold")


def _say(text: str) -> None:
    _console.print(f"  {text}")
