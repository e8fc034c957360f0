"""Work from before there was a list of contributors is in it, under one pseudonym for a mailbox."""

from domain.ids import new_id
from store.collection.contributors import contributors
from store.database import Database
from store.migrations import upgrade


async def test_aliases_of_two_projects_become_one_contributor(servers):
    buyer, first, second, kept, lost = sorted(new_id() for _ in range(5))
    db = Database(servers.new_database())
    async with db.transaction() as tx:
        await upgrade(tx, "0022")
        # The rows that these refer to play no part.
        await tx.exec_driver_sql("SET LOCAL session_replication_role = replica")
        for own, pseudonym, status in ((first, kept, "approved"), (second, lost, "rejected")):
            await tx.exec_driver_sql(f"""
                INSERT INTO accounts (id, email, name, mailbox)
                VALUES ('{own}', '{own}', '', 'one');
                INSERT INTO jobs (id, buyer_id, modality, instructions, title, tags, search_text,
                                  pay_micros, target, visibility, is_project, created_at,
                                  is_paused, submitted_count, pending_count, approved_count)
                VALUES ('{own}', '{buyer}', 'text', '', '', '{{}}', '', 1000, 1, 'public', true,
                        now(), false, 1, 0, 0);
                INSERT INTO projects
                VALUES ('{own}', '{{"invite": ["{lost}"]}}', now(), 0, 0, 0, 0, 0, 0, 0, 0);
                INSERT INTO project_people
                VALUES ('{own}', '{own}', '{pseudonym}', NULL, 3, false, 0, 0);
                INSERT INTO submissions (id, job_id, buyer_id, contributor_id, modality, status,
                                         gross_micros, fee_micros, answer_count, created_at,
                                         pending_since)
                VALUES ('{own}', '{own}', '{buyer}', '{own}', 'text', '{status}', 3000, 900, 3,
                        now(), now())
            """)

        await upgrade(tx)

        [one] = await contributors.list_for(tx, buyer, None, min_accuracy=None, after=None, limit=9)
        invited = (await tx.exec_driver_sql("SELECT terms -> 'invite' FROM projects")).scalars()
    await db.close()
    assert (one.id, one.answers_paid, one.answers_rejected, one.earned_micros) == (kept, 3, 3, 2100)
    assert list(invited) == [[str(kept)]] * 2
