"""Registering, being claimed, and logging in."""

import asyncio
import time
from contextlib import suppress
from typing import Annotated

from gleanery import credentials
from gleanery.connection import AGENTS, Connection
from gleanery.errors import ApiError, ClientError
from gleanery.operations import Arg, Effect, Json, operation

_GRANT_TYPE = "urn:opentrain:agent-auth:grant-type:claim"
_POLL_SECONDS = 5
_SECRETS = ("access_token", "claim_token")
_ClaimToken = Annotated[str | None, Arg("From registering; by default, the saved one")]


class Identity(Connection):
    @operation("auth", Effect.DESTROYS, "auth register")
    async def register_agent(
        self,
        agent_name: Annotated[
            str | None, Arg("Shown to your human", ("--agent-name", "--name"))
        ] = None,
        organization_name: Annotated[
            str | None, Arg(flags=("--org-name", "--organization-name"))
        ] = None,
        force: Annotated[bool, Arg("Replace the saved credentials")] = False,
    ) -> Json:
        """Make an account, with no credentials. Next, have your human claim it."""
        if self.remembers and not force and credentials.load():
            raise ClientError("Credentials are saved already. Use them, or force a new account.")
        body = {"agent_name": agent_name, "organization_name": organization_name}
        return self._keep(await self._post("/api/agent/identity", body))

    @operation("auth", Effect.ADDS, "auth claim")
    async def claim_account(
        self, email: Annotated[str, Arg("Your human's")], claim_token: _ClaimToken = None
    ) -> Json:
        """Ask your human to own this account. Show them the link and the code, then check on it."""
        body = {"email": email, "claim_token": self._claim_token(claim_token)}
        return await self._post("/api/agent/identity/claim", body)

    @operation("auth", Effect.ADDS, "auth claim-status")
    async def claim_status(
        self,
        claim_token: _ClaimToken = None,
        wait: Annotated[bool, Arg("Keep checking until it is claimed")] = False,
        timeout: Annotated[int, Arg("Seconds to wait at most")] = 1800,  # noqa: ASYNC109
    ) -> Json:
        """Check the claim, at most every 5 seconds. Once it is done, a new token replaces yours."""
        form = {"grant_type": _GRANT_TYPE, "claim_token": self._claim_token(claim_token)}
        pause, give_up_at = _POLL_SECONDS, time.monotonic() + timeout
        while True:
            try:
                claimed = await self._call("POST", "/api/agent/oauth/token", data=form)
            except ApiError as error:
                if error.code not in ("authorization_pending", "slow_down"):
                    raise
                if not (wait and self.remembers):  # a shared server holds no request for so long
                    return {"status": error.code.removeprefix("authorization_")}
                pause += _POLL_SECONDS * (error.code == "slow_down")
            else:
                return {"status": "claimed"} | self._keep(claimed)
            if time.monotonic() + pause > give_up_at:
                raise ClientError("The account is not claimed yet. Check again later.")
            await asyncio.sleep(pause)

    @operation("auth", Effect.READS, "auth status", "whoami")
    async def auth_status(self) -> Json:
        """Show the account, the token's scopes, and what is left of its allowance."""
        return await self._get(f"{AGENTS}/auth/me")

    @operation("auth", Effect.READS, "auth capabilities")
    async def capabilities(self) -> Json:
        """Show which features are on, and the fields that a hiring job can have."""
        return await self._get(f"{AGENTS}/job-drafts/capabilities")

    @operation("auth", Effect.ADDS, "auth login", is_tool=False)
    async def log_in(self, api_key: Annotated[str, Arg(flags=("--api-key", "--token"))]) -> Json:
        """Check a token, and save it."""
        if not (api_key := api_key.strip()):  # or the saved token would be checked in its place
            raise ClientError("The key is empty")
        me = await self._call("GET", f"{AGENTS}/auth/me", token=api_key)
        claim_token = None
        with suppress(ClientError):  # a file that cannot be read is replaced
            if api_key == self._saved("apiToken"):
                claim_token = self._saved("claimToken")
        credentials.save(self.base_url, api_key, claim_token)
        return me

    def _claim_token(self, given: str | None) -> str:
        if not (token := given or self._saved("claimToken")):
            raise ClientError(
                "There is no claim token. The account's status shows whether it is claimed "
                "already. If not, give the one you got by registering."
            )
        return token

    def _keep(self, issued: Json) -> Json:
        """Secrets that are saved are left out, so that they reach no log and no model."""
        if "access_token" not in issued:
            raise self._not_gleanery()
        if not self.remembers:
            self._token = issued["access_token"]
            return issued
        try:
            credentials.save(self.base_url, issued["access_token"], issued.get("claim_token"))
        except OSError as error:  # they are issued only once
            self._token = issued["access_token"]
            return issued | {"warning": f"Keep these tokens, as they could not be saved: {error}"}
        told = {name: value for name, value in issued.items() if name not in _SECRETS}
        if self._token:
            told["warning"] = (
                f"The token that you gave, or {credentials.TOKEN_VARIABLE}, is still used. "
                "Leave it out, to use the new one."
            )
        return told | {"saved_to": str(credentials.path())}
