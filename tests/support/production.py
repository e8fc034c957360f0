"""Production mode: each part a process with a disk of its own, behind deploy/Caddyfile.

PostgreSQL, Temporal and Caddy are real. S3, the mail server and the Solana node are stand-ins.
"""

import json
import os
import re
import secrets
import subprocess
import sys
import uuid
from contextlib import ExitStack
from pathlib import Path

import httpx
import psutil
import psycopg

from cli.stack.chain import start_chain
from cli.stack.folder import DataFolder
from cli.stack.ports import LOOPBACK, free_port, is_listening
from cli.stack.postgres import start_postgres
from cli.stack.supervisor import GLEANERY, Part, Supervisor
from cli.stack.temporal import temporal_part
from domain.money.solana import SANDBOX_MINT
from tests.support.agents import new_email
from tests.support.chain import FaultyProxy, Wallets, result
from tests.support.market import IPHONE, Buyer, Contributor, Market, ok
from tests.support.outside import Outside
from tests.support.stack import environment
from tests.support.visitor import Visitor
from tests.support.waiting import eventually

DEPLOY, BIN = Path(__file__).parents[2] / "deploy", Path(sys.executable).parent
PARTS = {
    "gateway": ["api"],
    "worker": ["worker", "--queue", "main"],
    "media-worker": ["worker", "--queue", "media"],
    "chain-worker": ["worker", "--queue", "chain"],
}
# For `localhost`, Caddy signs its own certificate.
_CADDYFILE = """{{
    admin off
    default_bind 127.0.0.1
    auto_https disable_redirects
    skip_install_trust
}}
import {}
"""


class Phone(Contributor):
    """A signed-in person, who calls the API as our own pages do."""

    def __init__(self, visitor, email):
        self.visitor, self.email = visitor, email

    def request(self, method, path, key=None, **options):
        headers = {"X-CSRF-Token": self.visitor.csrf, "Idempotency-Key": key or uuid.uuid4().hex}
        return self.visitor.http.request(method, path, headers=headers, **options)


class Production(ExitStack):
    def __init__(self, path):
        super().__init__()
        self.path, self.folder, self.processes = path, DataFolder(path / "services"), {}
        self.monitors = {name: f"http://{LOOPBACK}:{free_port()}" for name in PARTS}
        self.port, self.url = free_port(), f"https://localhost:{free_port()}"
        self.master_secret = secrets.token_hex(32)

    def start(self):
        self.enter_context(self.folder.locked())
        self.services = Supervisor(self.folder)
        self.callback(self.services.stop_all)
        self.callback(self.stop_parts)
        self._start_services()
        self.settings = {
            "mode": "production",
            "public_url": self.url,
            "temporal_address": self._temporal_address,
            "smtp_url": self.outside.settings["smtp_url"],
            "mail_from": "hello@example.com",
            "usdc_mint": SANDBOX_MINT,
            "trusted_proxies": LOOPBACK,
            "embedding_model": "none",
            "chain_poll_seconds": 0.2,
        }
        self.use_empty_stores()
        self.start_parts()
        return self

    def use_empty_stores(self):
        """A new bucket, namespace and database. Its role owns it, and has no other right."""
        name = f"s{secrets.token_hex(8)}"
        httpx.put(f"{self.aws['AWS_ENDPOINT_URL']}/{name}", trust_env=False).raise_for_status()
        with psycopg.connect(self._server_url, autocommit=True) as conn:
            conn.execute(f"CREATE ROLE {name} LOGIN PASSWORD '{name}'")
            conn.execute(f"CREATE DATABASE {name} OWNER {name}")
        with psycopg.connect(self._server_url, dbname=name) as conn:
            conn.execute("CREATE EXTENSION vector")
        where = {"TEMPORAL_ADDRESS": self._temporal_address, "TEMPORAL_NAMESPACE": name}
        subprocess.run(
            ["sh", DEPLOY / "temporal.sh", "namespace"],
            env=os.environ | where | {"PATH": f"{BIN}:{os.environ['PATH']}"},
            check=True,
        )
        address = self._server_url.partition("@")[2].partition("/")[0]
        self.settings |= {
            "database_url": f"postgresql://{name}:{name}@{address}/{name}",
            "blob_url": f"s3://{name}/files",
            "temporal_namespace": name,
        }
        self.market = Market(self.url, self.settings["database_url"])

    def start_parts(self, *names, **changes):
        for name in names or PARTS:
            (disk := self.path / name).mkdir(exist_ok=True)
            own = {"port": self.port, "monitor_port": self.monitors[name].rpartition(":")[2]}
            own |= self._chain_settings() if name == "chain-worker" else {}
            with (self.path / f"{name}.log").open("a") as log:
                self.processes[name] = subprocess.Popen(
                    [*GLEANERY, *PARTS[name]],
                    cwd=disk,
                    env=environment(**self.settings | own | changes)
                    | self.aws
                    | {"TMPDIR": str(disk), "HOME": str(disk)},
                    stderr=log,
                )
        eventually(lambda: all(self.probe(name) == 200 for name in names or PARTS), 120)

    def stop_parts(self, *names):
        """Returns their exit codes."""
        stopping = [self.processes[name] for name in names or self.processes]
        for process in stopping:
            process.terminate()
        return [process.wait(60) for process in stopping]

    def service(self, name):
        return psutil.Process(self.services.state.processes[name].pid)

    def probe(self, name, path="/readyz"):
        assert self.processes[name].poll() is None, (self.path / f"{name}.log").read_text()
        try:
            return httpx.get(self.monitors[name] + path, trust_env=False, verify=False).status_code
        except httpx.TransportError:
            return None

    def log_of(self, name):
        return list(map(json.loads, (self.path / f"{name}.log").read_text().splitlines()))

    def command(self, *words):
        settings = environment(**self.settings | self._chain_settings()) | self.aws
        command = [*GLEANERY, *map(str, words)]
        return subprocess.run(command, cwd=self.path, env=settings, capture_output=True, text=True)

    def person(self):
        """Signed in with a code from the mail server, and agreed to the terms."""
        visitor, email = Visitor(self.market, **{"User-Agent": IPHONE}), new_email()
        visitor.send("/sign-in", email=email)
        (mail,) = eventually(lambda: self.outside.mail_to(email))
        visitor.send(visitor.here.partition("?")[0], code=re.search(r"\d{6,}", mail)[0])
        visitor.send("/consent", version="1", asked="terms", terms="on")
        return Phone(visitor, email)

    def buyer(self, cents):
        owner = self.person()
        owner.visitor.send("/desk/terms", agree="on")
        key = re.search(r"odk_[\w-]{20,}", owner.visitor.send("/desk/keys", name="Agent"))[0]
        buyer = Buyer(self.market.http, {"id": owner.me()["id"], "email": "", "api_key": key})
        buyer.owner = owner
        self.deposit(buyer, cents)
        return buyer

    def deposit(self, buyer, cents):
        before = ok(buyer.get("/v1/account"))
        self.chain.call("sandboxFaucet", before["deposit_address"], cents * 10_000)
        eventually(lambda: ok(buyer.owner.get("/v1/account")) != before)

    def _chain_settings(self):
        return {"solana_rpc_url": self.node.url, "master_secret": self.master_secret}

    def _start_services(self):
        s3_port, temporal_port = free_port(), free_port()
        self.services.start(Part("s3", [BIN / "moto_server", "-H", LOOPBACK, "-p", str(s3_port)]))
        self.aws = {"AWS_ENDPOINT_URL": f"http://{LOOPBACK}:{s3_port}", "AWS_ALLOW_HTTP": "true"}
        self.aws |= {"AWS_ACCESS_KEY_ID": "test", "AWS_SECRET_ACCESS_KEY": "test"}
        self.aws |= {"AWS_REGION": "us-east-1"}
        self.services.start(temporal_part(self.folder, temporal_port, free_port()))
        self._temporal_address = f"{LOOPBACK}:{temporal_port}"
        self._start_proxy()
        self.chain = Wallets(start_chain(self.folder, self.services, wait=True))
        self.node = FaultyProxy(self.chain.url)  # production refuses a node that says it is play
        self.node.on("getVersion", result({"solana-core": "3.0.0"}))
        self._server_url = start_postgres(self.folder, self.services)
        self.outside = self.enter_context(Outside())
        self.services.wait_until(lambda: is_listening(s3_port), "S3")

    def _start_proxy(self):
        (config := self.folder.path / "Caddyfile").write_text(
            _CADDYFILE.format(DEPLOY / "Caddyfile")
        )
        where = {"DOMAIN": self.url, "GATEWAY_HOST": LOOPBACK, "GATEWAY_PORT": str(self.port)}
        homes = dict.fromkeys(("XDG_DATA_HOME", "XDG_CONFIG_HOME"), str(self.folder.path))
        options = {"env": os.environ | where | homes}
        self.services.start(
            Part("proxy", ["caddy", "run", "--config", config], popen_options=options)
        )
        self.root_certificate = self.folder.path / "caddy/pki/authorities/local/root.crt"
