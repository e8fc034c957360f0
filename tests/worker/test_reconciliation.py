import os
import uuid
from datetime import timedelta

from tests.support.market import photo


def test_an_overdue_row_whose_workflow_was_terminated_is_settled(skipping):
    person = skipping.contributor()
    submission = person.submit(skipping.buyer().text_job())
    skipping.terminate(f"submission-{submission['id']}")
    skipping.skip(hours=49)
    assert person.see(submission)["status"] == "pending"

    skipping.run(skipping.reconciler.tidy(skipping.now()))

    person.await_status(submission, "auto_approved")


def test_what_a_crash_left_behind_is_cleared_away(skipping):
    buyer = skipping.buyer()
    kept = skipping.contributor().submit(buyer.image_job(), file=photo(1))
    blobs = skipping.settings.data_dir / "blobs"
    stale, fresh = (blobs / "quarantine" / str(uuid.uuid4()) for _ in range(2))
    for file in (stale, fresh):
        file.write_bytes(b"an original")
    os.utime(stale, (0, 0))
    add = "INSERT INTO commands VALUES (gen_random_uuid(), %s, 'any', %s, '', %s, %s, NULL, "
    skipping.sql(add + "now() - interval '4 hours')", buyer.id, "never sent", "{}", None)
    skipping.sql(add + "now() - interval '31 days')", buyer.id, "long done", None, "{}")
    skipping.sql(add + "now() - interval '29 days')", buyer.id, "recently done", None, "{}")

    skipping.run(skipping.reconciler.tidy(skipping.now()))

    keys = skipping.sql(
        "SELECT idempotency_key FROM commands WHERE account_id = %s AND kind = 'any' "
        "AND idempotency_key IS NOT NULL",
        buyer.id,
    )
    assert keys == [("recently done",)]
    assert (stale.exists(), fresh.exists()) == (False, True)
    assert skipping.http.get(kept["image_url"]).status_code == 200


def test_an_example_is_kept_only_while_a_job_uses_it(skipping):
    buyer = skipping.buyer()
    live, deleted, unused = buyer.image_job(), buyer.image_job(), buyer.upload(photo(1)).json()
    buyer.delete(f"/v1/jobs/{deleted['id']}")

    skipping.run(skipping.reconciler.tidy(skipping.now() + timedelta(days=8)))

    urls = (live["example_image_url"], deleted["example_image_url"], unused["url"])
    assert [skipping.http.get(url).status_code for url in urls] == [200, 404, 404]
