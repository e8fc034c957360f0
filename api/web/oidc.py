"""OpenID Connect: the code flow, with PKCE, a state and a nonce."""

import base64
import hashlib
import hmac
from typing import Any

import httpx
from joserfc import jwt
from joserfc.errors import JoseError
from joserfc.jwk import KeySet

from domain.accounts.accounts import MAX_NAME_CHARACTERS
from domain.accounts.sign_in import Identity, google_vouches_for
from domain.errors import Forbidden, Unavailable
from domain.settings import Settings
from domain.text import as_email, one_line, printable

_GOOGLE = "https://accounts.google.com"
_ALGORITHMS = ["RS256", "PS256", "ES256"]


class Provider:
    """One secret, which stays in the browser's cookie, gives a sign-in its three values."""

    def __init__(self, settings: Settings) -> None:
        assert settings.oidc_issuer is not None
        assert settings.oidc_client_secret is not None
        self._issuer = _GOOGLE if settings.oidc_issuer == "google" else settings.oidc_issuer
        self._client_id = settings.oidc_client_id or ""
        self._client_secret = settings.oidc_client_secret.get_secret_value()
        self._redirect_uri = f"{settings.base_url}/sign-in/oidc/callback"

    async def authorization_url(self, secret: str) -> str:
        challenge = hashlib.sha256(_derived(secret, "verifier").encode()).digest()
        query = {
            "response_type": "code",
            "client_id": self._client_id,
            "redirect_uri": self._redirect_uri,
            "scope": "openid email profile",
            "state": _derived(secret, "state"),
            "nonce": _derived(secret, "nonce"),
            "code_challenge": base64.urlsafe_b64encode(challenge).decode().rstrip("="),
            "code_challenge_method": "S256",
        }
        endpoint = (await self._configuration())["authorization_endpoint"]
        return str(httpx.URL(endpoint).copy_merge_params(query))

    async def identify(self, secret: str, state: str, code: str) -> Identity:
        is_ours = secret and hmac.compare_digest(
            state.encode(errors="replace"), _derived(secret, "state").encode()
        )
        if not (is_ours and code):
            raise Forbidden("That sign-in was cancelled, or has expired. Please start again.")
        configuration = await self._configuration()
        grant = {
            "grant_type": "authorization_code",
            "code": code,
            "redirect_uri": self._redirect_uri,
            "code_verifier": _derived(secret, "verifier"),
        }
        login = (self._client_id, self._client_secret)
        tokens = await _fetch("POST", configuration["token_endpoint"], data=grant, auth=login)
        keys = await _fetch("GET", configuration["jwks_uri"])
        claims = self._verified(tokens.get("id_token", ""), keys, configuration["issuer"], secret)

        email = as_email(str(claims.get("email", "")))
        if email is None or claims.get("email_verified") not in (True, "true"):
            raise Forbidden("The provider has not verified your email address. Use a code instead.")
        name = one_line(printable(str(claims.get("name", ""))))
        is_google = configuration["issuer"] == _GOOGLE
        return Identity(
            issuer=configuration["issuer"],
            subject=str(claims["sub"]),
            email=email,
            name=name[:MAX_NAME_CHARACTERS],
            is_vouched_for=not is_google or google_vouches_for(email, claims.get("hd")),
        )

    def _verified(self, id_token: str, keys: Any, issuer: str, secret: str) -> dict[str, Any]:
        issuers = [issuer, issuer.removeprefix("https://")] if issuer == _GOOGLE else [issuer]
        expected = jwt.JWTClaimsRegistry(
            leeway=60,
            iss={"essential": True, "values": list(issuers)},
            aud={"essential": True, "value": self._client_id},
            nonce={"essential": True, "value": _derived(secret, "nonce")},
            sub={"essential": True},
            exp={"essential": True},
        )
        try:
            claims = jwt.decode(id_token, KeySet.import_key_set(keys), _ALGORITHMS).claims
            expected.validate(claims)
        except (JoseError, ValueError):
            raise Forbidden("The provider's answer could not be verified") from None
        return claims

    async def _configuration(self) -> Any:
        issuer = self._issuer.rstrip("/")
        configuration = await _fetch("GET", f"{issuer}/.well-known/openid-configuration")
        if configuration.get("issuer", "").rstrip("/") != issuer:
            raise Unavailable("The sign-in provider is not the one that is configured")
        return configuration


def _derived(secret: str, purpose: str) -> str:
    return hmac.new(secret.encode(), purpose.encode(), "sha256").hexdigest()


async def _fetch(method: str, url: str, **request: Any) -> Any:
    try:
        async with httpx.AsyncClient(timeout=10, trust_env=url.startswith("https:")) as client:
            return (await client.request(method, url, **request)).raise_for_status().json()
    except (httpx.HTTPError, ValueError):
        raise Unavailable("The sign-in provider did not accept that. Please start again.") from None
