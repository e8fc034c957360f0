"""A client of the public API, as the tests' people would use it."""

import uuid
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx

from cli.demo.pictures import draw_hills
from tests.support.connections import audit_findings, transaction
from tests.support.waiting import eventually

TEXT_JOB = {
    "modality": "text",
    "instructions": "a sentence about your breakfast",
    "example_text": "Toast, and then more toast.",
    "pay_rate": 100,
    "pictures_desired": 10,
}

IPHONE = "Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) Mobile/15E148"


def ok(response, status=200):
    assert response.status_code == status, response.text
    return response.json() if response.content else None


def refusal(response):
    return response.status_code, response.json().get("code")


def photo(seed):
    return draw_hills(seed).content


class Person:
    def __init__(self, http, account):
        self._http = http
        self.id, self.email, self.key = account["id"], account["email"], account["api_key"]

    def request(self, method, path, key=None, headers=None, **options):
        """Sends a fresh Idempotency-Key, or the one given, or none if `key` is False."""
        sent = {"Authorization": f"Bearer {self.key}", **(headers or {})}
        if key is not False:
            sent["Idempotency-Key"] = key or str(uuid.uuid4())
        return self._http.request(method, path, headers=sent, **options)

    def get(self, path, **params):
        return self.request("GET", path, params=params)

    def post(self, path, json=None, **options):
        return self.request("POST", path, json=json, **options)

    def patch(self, path, json=None, **options):
        return self.request("PATCH", path, json=json, **options)

    def delete(self, path):
        return self.request("DELETE", path)


class Buyer(Person):
    def text_job(self, **terms):
        return ok(self.post("/v1/jobs", TEXT_JOB | terms), 201)

    def upload(self, content):
        return self.post("/v1/uploads", files={"file": content})

    def media_job(self, example, **terms):
        path = ok(self.upload(example), 201)["path"]
        base = {"instructions": "some hills", "pay_rate": 50, "pictures_desired": 10}
        return ok(self.post("/v1/jobs", base | {"example_image_url": path} | terms), 201)

    def image_job(self, **terms):
        return self.media_job(photo(0), **terms)

    def recording_job(self, modality, example, seconds=10, **terms):
        limit = {f"{modality}_length_max_seconds": seconds, "audio_category": "other"}
        return self.media_job(example.read_bytes(), modality=modality, **limit | terms)

    def job(self, job):
        return ok(self.get(f"/v1/jobs/{job['id']}"))

    def edit(self, job, **changes):
        return self.patch(f"/v1/jobs/{job['id']}", changes)

    def submissions(self, job, **params):
        return ok(self.get(f"/v1/jobs/{job['id']}/submissions", **params))["submissions"]

    def approve(self, submission, **options):
        return self.patch(f"/v1/submissions/{submission['id']}/approve", **options)

    def reject(self, submission, **options):
        return self.patch(f"/v1/submissions/{submission['id']}/reject", **options)

    def bulk(self, decision, submissions, **body):
        ids = [submission["id"] for submission in submissions]
        return ok(self.post(f"/v1/submissions/{decision}", {"ids": ids, **body}, key=False))

    def money(self):
        account = ok(self.get("/v1/account"))
        return account["actual_balance_cents"], account["earmarked_cents"]


class Contributor(Person):
    def send(self, job, text=None, file=None, **options):
        file = file.read_bytes() if isinstance(file, Path) else file
        path = f"/work/v1/jobs/{job['id']}/submissions"
        if file is not None:
            return self.post(path, files={"file": file}, **options)
        return self.post(path, data={"text": uuid.uuid4().hex if text is None else text}, **options)

    def submit(self, job, text=None, file=None, **options):
        return ok(self.send(job, text, file, **options), 201)

    def join(self, job):
        return self.post("/work/v1/memberships", {"share_token": job["share_url"]})

    def see(self, submission):
        return ok(self.get(f"/work/v1/submissions/{submission['id']}"))

    def await_status(self, submission, status):
        return eventually(lambda: (seen := self.see(submission))["status"] == status and seen)

    def me(self):
        return ok(self.get("/work/v1/me"))

    def money(self):
        me = self.me()
        return me["actual_balance_cents"], me["pending_balance_cents"]

    def withdraw(self, address, cents, **options):
        body = {"address": str(address), "amount_cents": cents}
        return self.post("/work/v1/withdrawals", body, **options)

    def await_withdrawal(self, accepted, *statuses, seconds=30):
        path, statuses = (
            f"/work/v1/withdrawals/{ok(accepted, 202)['id']}",
            statuses or ("confirmed", "failed"),
        )
        return eventually(
            lambda: (seen := ok(self.get(path)))["status"] in statuses and seen, seconds
        )

    def feed_ids(self, **params):
        return [job["id"] for job in ok(self.get("/work/v1/jobs", **params))["jobs"]]


class Market:
    rpc_url = None

    def __init__(self, url, database_url):
        self.url, self.database_url = url, database_url
        self.http = httpx.Client(base_url=url, timeout=120, trust_env=False, verify=False)

    def buyer(self, balance_cents=10_000):
        account = ok(self.http.post("/sandbox/buyers", json={"balance_cents": balance_cents}), 201)
        return Buyer(self.http, account)

    def contributor(self, **details):
        account = ok(self.http.post("/sandbox/contributors", json=details), 201)
        return Contributor(self.http, account)

    def acting_as(self, role, person):
        """The same account, in another role or through this market's gateway."""
        return role(self.http, {"id": person.id, "email": person.email, "api_key": person.key})

    def crowd_submits(self, job, count):
        """One text submission each from `count` new contributors."""
        with ThreadPoolExecutor(8) as pool:
            return list(pool.map(lambda _: self.contributor().submit(job), range(count)))

    def sql(self, statement, *parameters):
        with transaction(self.database_url) as conn:
            cursor = conn.execute(statement, parameters or None)
            return None if cursor.description is None else cursor.fetchall()

    def findings(self):
        return audit_findings(self.database_url, self.rpc_url)

    def earner(self, cents):
        """A contributor who has earned this much, which must be a multiple of 7."""
        buyer, person = self.buyer(cents * 10 // 7), self.contributor()
        ok(buyer.approve(person.submit(buyer.text_job(pay_rate=cents * 10 // 7))))
        return person

    def wallet(self, address):
        return ok(self.http.get(f"/sandbox/wallets/{address}"))["usdc_micros"]
