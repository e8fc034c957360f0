"""What is held about one person: for them to take with them, or to have erased."""

from datetime import UTC, datetime
from typing import Any

from sqlalchemy import text

from domain.accounts.accounts import Account
from domain.errors import Conflict
from domain.money import money
from domain.settings import Settings
from store.accounts import seats
from store.commands import approvals
from store.database import Connection
from store.kinds import KINDS
from store.money import ledger
from store.money.funds import funds_of
from store.notices import personal_data as notices

_SECTIONS = {
    "account": """
        SELECT id, email, name, organization, created_at, terms_accepted_at
        FROM accounts WHERE id = :id
    """,
    "agreements": """
        SELECT subject, version, is_by_key, created_at FROM agreements WHERE account_id = :id
    """,
    "work_consents": """
        SELECT id, terms_version, subjects, permitted_use, license
        FROM work_consents WHERE account_id = :id
    """,
    "withdrawn_work": "SELECT id, job_id, created_at FROM withdrawn_work WHERE account_id = :id",
    "identities": "SELECT issuer, subject FROM identities WHERE account_id = :id",
    "keys": """
        SELECT name, preview, scopes, created_at, revoked_at FROM tokens WHERE holder_id = :id
    """,
    "teams": """
        SELECT account_id AS team_id, role, joined_at, accepted_at
        FROM teammates WHERE person_id = :id
    """,
    "approvals": "SELECT id, quote, status, created_at FROM approvals WHERE account_id = :id",
    "top_ups": "SELECT id, amount_micros, status, created_at FROM top_ups WHERE account_id = :id",
    "webhooks": """
        SELECT url, event_types, created_at FROM webhooks
        WHERE creator_id = :id AND install_id IS NULL
    """,
    "invitation_links": "SELECT link_id FROM arrivals WHERE account_id = :id",
    "appeals": "SELECT id, text, status, created_at FROM appeals WHERE author_id = :id",
    "reports": """
        SELECT job_id, subject_id, text, status, created_at FROM reports WHERE author_id = :id
    """,
    "blocks": "SELECT id, created_at FROM blocks WHERE buyer_id = :id",
    "deposits": "SELECT signature, amount_micros, created_at FROM deposits WHERE account_id = :id",
    "withdrawals": """
        SELECT id, address, amount_micros, fee_micros, status, signature, created_at
        FROM transfers WHERE account_id = :id AND kind = 'payout'
    """,
    "ledger": """
        SELECT kind, subject_id, book, amount_micros, created_at
        FROM entries JOIN postings ON postings.id = posting_id WHERE account_id = :id
    """,
    **notices.SECTIONS,
    **{name: query for kind in KINDS for name, query in kind.personal_data.sections.items()},
}

_IS_BUSY = (
    "SELECT true FROM commands WHERE account_id = :id AND payload IS NOT NULL",
    "SELECT true FROM top_ups WHERE account_id = :id AND deadline IS NOT NULL",
    *(kind.personal_data.is_busy for kind in KINDS),
)
_ERASURE = (
    *(statement for kind in KINDS for statement in kind.personal_data.erasure),
    """UPDATE approvals SET payload = replace(payload::text, :email, :placeholder)::jsonb,
                            quote = replace(quote::text, :email, :placeholder)::jsonb
       WHERE payload ->> 'person_id' = CAST(:id AS text)""",
    *notices.ERASURE,
    "DELETE FROM mail WHERE recipient = :email OR strpos(body, :email) = 1",
    *(
        f"DELETE FROM {table} WHERE email = :email"
        for table in ("sign_in_codes", "invitations", "claim_attempts")
    ),
    "DELETE FROM tokens WHERE :id IN (account_id, holder_id)",
    # An install's webhooks are its app's, and have yet to hear that it is revoked.
    "DELETE FROM webhooks WHERE :id IN (account_id, creator_id) AND install_id IS NULL",
    "DELETE FROM teammates WHERE :id IN (account_id, person_id)",
    "DELETE FROM blocks WHERE buyer_id = :id",
    # A block passes to another account of the mailbox, since this one's digest will be erased.
    """UPDATE blocks SET account_id = alias.id FROM accounts own JOIN accounts alias USING (mailbox)
       WHERE account_id = :id AND own.id = :id AND alias.id <> :id AND alias.deleted_at IS NULL""",
    "DELETE FROM claims WHERE id = :id",
    *(
        f"DELETE FROM {table} WHERE account_id = :id"
        for table in ("sessions", "identities", "commands", "approvals", "invitations")
    ),
    "UPDATE allowances SET name = '' WHERE account_id = :id",
    "DELETE FROM doubts WHERE account_id = :id",
    "DELETE FROM cleared_wordings WHERE account_id = :id",
    "UPDATE uploads SET metadata = '', expires_at = 'epoch' WHERE owner_id = :id",  # for the sweep
    "DELETE FROM appeals WHERE author_id = :id",
    "UPDATE reports SET text = '' WHERE author_id = :id",
    # The digest of its mailbox stays until `mailboxes.forget_erased` takes it.
    """UPDATE accounts SET email = :placeholder, name = '', organization = '', is_active = false,
       is_operator = false, deleted_at = now() WHERE id = :id""",
)


async def export(
    tx: Connection, account: Account, media_url: str
) -> dict[str, list[dict[str, Any]]]:
    names = {"id": account.id, "media_url": media_url}
    return {
        section: [row._asdict() for row in await tx.execute(text(query), names)]
        for section, query in _SECTIONS.items()
    }


async def erase(tx: Connection, account: Account, settings: Settings) -> None:
    """Scrub the person, and keep the books. Work that was paid for stays with its buyer."""
    team_ids = [seat.account.id for seat in await seats.list_for(tx, account.id)]
    for account_id in sorted([account.id, *team_ids]):
        await approvals.lock_spending(tx, account_id)
    for kind in KINDS:
        if kind.personal_data.lock:
            await kind.personal_data.lock(tx, account.id)
    # This lock holds up every new row that would refer to the account, and so every new posting.
    await tx.execute(text("SELECT FROM accounts WHERE id = :id FOR UPDATE"), {"id": account.id})
    balances = await ledger.balances_of(tx, account.id)
    funds = await funds_of(tx, account.id, datetime.now(UTC))
    if (
        balances.reserved_micros
        or funds.appealed_micros
        or await tx.scalar(text(" UNION ".join(_IS_BUSY)), {"id": account.id})
    ):
        raise Conflict(
            "Some work, a contract or a payment is still under way. Try again once it is settled."
        )
    left_micros = funds.withdrawable_micros(is_by_key=False) + funds.waiting_micros
    if left_micros >= money.from_cents(settings.min_withdrawal_cents):
        raise Conflict(f"Withdraw your {money.dollars(left_micros)} first")
    names = {"id": account.id, "email": account.email, "placeholder": f"deleted-{account.id}"}
    for kind in KINDS:
        if kind.personal_data.before_erasure:
            await kind.personal_data.before_erasure(tx, account.id)
    for team_id in team_ids:
        await approvals.withdraw_asked_by(tx, team_id, account.id, datetime.now(UTC))
    for statement in _ERASURE:
        await tx.execute(text(statement), names)
