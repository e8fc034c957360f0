"""`gleanery up`."""

import time
from contextlib import suppress

from cli.stack.sandbox import running_sandbox
from cli.stack.supervisor import POLL_SECONDS
from domain.settings import Settings


def run_sandbox(settings: Settings) -> None:
    with suppress(KeyboardInterrupt), running_sandbox(settings, {}) as sandbox:
        metrics = " ".join(f"{url}/metrics" for url in sandbox.monitor_urls.values())
        print(
            "Gleanery's sandbox is up. Ctrl-C stops it.\n\n"
            f"  Web app       {sandbox.url}\n"
            f"  Buyer API     {sandbox.url}/v1/openapi.json\n"
            f"  Work API      {sandbox.url}/work/v1/openapi.json\n"
            f"  Temporal UI   {sandbox.temporal_ui_url}\n"
            f"  Temporal      {sandbox.temporal_address}\n"
            f"  Solana RPC    {sandbox.rpc_url}\n"
            f"  Metrics       {metrics}\n"
            f"  Data, logs    {sandbox.folder.path}\n\n"
            f"Repeats are found by {sandbox.repeat_check}.\n\n"
            "Get a key and $100 of play money:\n\n"
            f"  curl {sandbox.url}/sandbox/buyers --json '{{\"balance_cents\": 10000}}'\n",
            flush=True,
        )
        while True:
            for news in sandbox.supervisor.revive():
                with suppress(OSError):  # our output may go to a disk that is full
                    print(news, flush=True)
            time.sleep(POLL_SECONDS)
