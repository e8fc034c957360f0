"""What release 0.1.0 stored has no record of consent, and must work all the same."""

import json
from datetime import datetime

from tests.support.consent import CONSENT, change_terms, exported
from tests.support.market import ok
from tests.support.releases import FOLDER, gateway_at
from tests.support.stack import gleanery


def test_its_sandbox_accounts_have_agreed_and_its_work_exports_as_not_recorded(stack, tmp_path):
    expected = json.loads((FOLDER / "0.1.0" / "expected.json").read_text())
    stores = {"database_url": stack.new_database(), "blob_url": str(tmp_path)}
    assert gleanery("restore", FOLDER / "0.1.0" / "backup.zip", **stores).returncode == 0
    own, job = (
        next(read for read in expected["reads"] if read["answer"] and read["path"].startswith(path))
        for path in ("/work/v1/me", "/v1/jobs/")
    )

    with gateway_at(datetime.fromisoformat(expected["now"]), stack, **stores) as market:
        change_terms(market)
        standing, export = (
            market.http.get(path, headers={"Authorization": f"Bearer {read['key']}"})
            for read, path in ((own, CONSENT), (job, f"{job['path'][:45]}/export"))
        )

    assert (ok(standing)["version"], ok(standing)["missing"]) == (2, [])
    rows, card = exported(export)
    assert {row["terms_version"] for row in rows} == {"not recorded"}
    assert "no record that its contributor agreed" in card
