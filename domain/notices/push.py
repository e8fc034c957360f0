"""Web push: a browser's subscription, and the key that push services know us by."""

import base64
import hashlib
from datetime import timedelta
from uuid import UUID

from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from pydantic import Field

from domain.errors import Invalid
from domain.events.webhooks import check_url
from domain.ids import new_id
from domain.model import Model
from domain.settings import Settings

MAX_SUBSCRIPTIONS = 10  # for an account. One more replaces the oldest
PAUSES = tuple(timedelta(minutes=minutes) for minutes in (1, 5, 30))
GOOD_FOR = timedelta(days=1)  # a push service keeps it so long for a phone that is off
_AUTH_BYTES = 16


class Subscription(Model):
    endpoint: str
    public_key: bytes
    auth_secret: bytes

    @classmethod
    def read(cls, endpoint: str, p256dh: str, auth: str, settings: Settings) -> "Subscription":
        """As a browser gives it. Its endpoint is a user's URL, like a webhook's."""
        check_url(endpoint, settings)
        try:
            point = ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(), _decoded(p256dh))
            auth_secret = _decoded(auth)
        except ValueError:
            raise Invalid("The subscription needs a P-256 key and a secret, in base64url") from None
        if len(auth_secret) != _AUTH_BYTES:
            raise Invalid(f"The subscription's secret must have {_AUTH_BYTES} bytes")
        return cls(endpoint=endpoint, public_key=_uncompressed(point), auth_secret=auth_secret)


class Push(Model):
    """One message on its way to one browser."""

    id: UUID = Field(default_factory=new_id)
    session_id: UUID
    payload: str


class Pushed(Model):
    summary: str
    is_worth_repeating: bool = False


def vapid_key(secret: str) -> ec.EllipticCurvePrivateKey:
    """31 bytes are always below the curve's order."""
    digest = hashlib.sha256(f"gleanery/vapid:{secret}".encode()).digest()
    return ec.derive_private_key(1 + int.from_bytes(digest[:31]), ec.SECP256R1())


def published(key: ec.EllipticCurvePrivateKey) -> str:
    return base64.urlsafe_b64encode(_uncompressed(key.public_key())).decode().rstrip("=")


def _uncompressed(key: ec.EllipticCurvePublicKey) -> bytes:
    return key.public_bytes(Encoding.X962, PublicFormat.UncompressedPoint)


def _decoded(text: str) -> bytes:
    return base64.urlsafe_b64decode(text + "==")
