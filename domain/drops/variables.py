"""A drop's `envVars`. The gateway seals them, so nothing that is stored has them readable."""

import base64
import hashlib
import json
from collections.abc import Mapping
from typing import Annotated
from uuid import UUID

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESSIV
from pydantic import Field

from domain.errors import Conflict
from domain.text import Text

_Name = Annotated[Text, Field(min_length=1, max_length=200)]
Variables = Annotated[dict[_Name, Annotated[Text, Field(max_length=10_000)]], Field(max_length=50)]


def seal(secret: str, account_id: UUID, variables: Mapping[str, str]) -> str:
    """AES-SIV gives the same text each time, so a repeated request is seen to be the same."""
    plain = json.dumps(variables, sort_keys=True).encode()
    return base64.b64encode(_cipher(secret).encrypt(plain, [account_id.bytes])).decode()


def unseal(secret: str, account_id: UUID, sealed: str) -> dict[str, str]:
    try:
        plain = _cipher(secret).decrypt(base64.b64decode(sealed), [account_id.bytes])
    except InvalidTag:
        raise Conflict("This drop's variables were sealed with another secret") from None
    return dict(json.loads(plain))


def _cipher(secret: str) -> AESSIV:
    return AESSIV(hashlib.sha512(f"gleanery/variables:{secret}".encode()).digest())
