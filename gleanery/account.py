"""Money, events, webhooks, tokens and the team."""

from typing import Annotated

from gleanery.connection import AGENTS, Connection, segment
from gleanery.operations import Arg, Cursor, Effect, Json, Limit, operation

_WebhookId = Annotated[str, Arg(is_positional=True)]


class Account(Connection):
    @operation(
        "credits",
        Effect.READS,
        "credits show",
        "credits balance",
        columns="type amountCents note createdAt",
    )
    async def get_credits(self) -> Json:
        """Show the balance: what can be spent, and what is set aside."""
        return await self._get(f"{AGENTS}/credits")

    @operation("credits", Effect.READS, "credits ledger", columns="type amountCents note createdAt")
    async def list_credit_ledger(self, cursor: Cursor = None, limit: Limit = None) -> Json:
        """List the account's movements of money, newest first."""
        return await self._get(f"{AGENTS}/credits/ledger", cursor=cursor, limit=limit)

    @operation("credits", Effect.ADDS, "credits top-up")
    async def create_credit_top_up(
        self, amount_usd: Annotated[float, Arg("From 10 to 10,000", ("--amount",))]
    ) -> Json:
        """Ask for money. Nobody is charged until your human pays at the checkoutUrl."""
        return await self._post(f"{AGENTS}/credits/top-ups", {"amountUsd": amount_usd})

    @operation("credits", Effect.READS, "credits top-up-status")
    async def get_credit_top_up(self, top_up_id: str) -> Json:
        """Show whether a top-up has been paid."""
        return await self._get(f"{AGENTS}/credits/top-ups/{segment(top_up_id)}")

    @operation("auth", Effect.READS, "approvals get", "approval get")
    async def get_approval(self, approval_id: str) -> Json:
        """Show whether your human has co-signed a request, and if so, its result."""
        return await self._get(f"{AGENTS}/approvals/{segment(approval_id)}")

    @operation("updates", Effect.READS, "updates poll", columns="id type resourceId createdAt")
    async def poll_updates(self, cursor: Cursor = None, limit: Limit = None) -> Json:
        """List what has happened since the cursor. Keep nextCursor for the next time."""
        return await self._get(f"{AGENTS}/updates", cursor=cursor, limit=limit)

    @operation("webhooks", Effect.ADDS, "webhooks create")
    async def create_webhook(
        self,
        url: str,
        event_types: Annotated[list[str], Arg("Such as proposal.received", ("--events",))],
    ) -> Json:
        """Have events sent to an HTTPS URL. The secret that signs them is shown only now."""
        return await self._post(f"{AGENTS}/webhooks", {"url": url, "eventTypes": event_types})

    @operation("webhooks", Effect.READS, "webhooks list", columns="id url status eventTypes")
    async def list_webhooks(self) -> Json:
        """List your webhooks."""
        return await self._get(f"{AGENTS}/webhooks")

    @operation("webhooks", Effect.READS, "webhooks get", "webhook get")
    async def get_webhook(self, webhook_id: _WebhookId) -> Json:
        """Show a webhook, and why it is disabled if it is."""
        return await self._get(f"{AGENTS}/webhooks/{segment(webhook_id)}")

    @operation("webhooks", Effect.DESTROYS, "webhooks delete")
    async def delete_webhook(self, webhook_id: _WebhookId) -> Json:
        """Delete a webhook, and stop its deliveries."""
        return await self._call("DELETE", f"{AGENTS}/webhooks/{segment(webhook_id)}")

    @operation("team", Effect.READS, "tokens list", columns="id name preview status lastUsedAt")
    async def list_tokens(self) -> Json:
        """List the account's tokens, without their secrets."""
        return await self._get(f"{AGENTS}/tokens")

    @operation("team", Effect.DESTROYS, "tokens revoke")
    async def revoke_token(self, token_id: str) -> Json:
        """End a token at once, even if it is the one in use."""
        return await self._call("DELETE", f"{AGENTS}/tokens/{segment(token_id)}")

    @operation("team", Effect.READS, "team show")
    async def get_team(self) -> Json:
        """Show the team's members and invitations."""
        return await self._get(f"{AGENTS}/team")

    @operation("team", Effect.ADDS, "team invite")
    async def invite_team_member(self, email: str) -> Json:
        """Invite a person to the team, with at most your own scopes."""
        return await self._post(f"{AGENTS}/team/invites", {"email": email})
