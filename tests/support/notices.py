"""What a person has been told, and a browser's end of web push, written from the RFCs."""

import base64
import json
import os
import re

from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.asymmetric.utils import encode_dss_signature
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

from tests.support.visitor import Visitor
from tests.support.waiting import eventually


def news_for(market, person):
    query = "SELECT news FROM notices WHERE account_id = %s ORDER BY created_at, id"
    return [news for (news,) in market.sql(query, person.id)]


def letters_to(market, person, count):
    def arrived():
        return [one for one in market.outside.inbox if one["To"] == person.email]

    eventually(lambda: len(arrived()) >= count)
    return arrived()


def encoded(raw):
    return base64.urlsafe_b64encode(raw).decode().rstrip("=")


def decoded(text):
    return base64.urlsafe_b64decode(text + "==")


def _point(raw):
    return ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(), raw)


class Phone:
    """Signed in, with a push service at a path of the test's own site."""

    def __init__(self, market, person, site, path="/push", status=201):
        self.visitor, self.site, self.path = Visitor(market, person), site, path
        self._key, self._auth = ec.generate_private_key(ec.SECP256R1()), os.urandom(16)
        self._public = self._key.public_key().public_bytes(
            Encoding.X962, PublicFormat.UncompressedPoint
        )
        self.subscription = {
            "endpoint": site.url + path,
            "p256dh": encoded(self._public),
            "auth": encoded(self._auth),
        }
        self.answer_with(status)

    def answer_with(self, status):
        self.site.pages[self.path] = (status, {}, b"")

    def subscribe(self, **changes):
        self.visitor.read("/notices/settings")
        return self.visitor.send("/notices/push", **self.subscription | changes)

    def pushes(self, count):
        eventually(lambda: len(self.site.posted_to(self.path)) >= count)
        return self.site.posted_to(self.path)

    def decrypt(self, post):
        """RFC 8291, section 3.4."""
        salt, sender, record = post.body[:16], post.body[21:86], post.body[86:]
        shared = self._key.exchange(ec.ECDH(), _point(sender))
        info = b"WebPush: info\0" + self._public + sender
        material = HKDF(SHA256(), 32, self._auth, info).derive(shared)
        key = HKDF(SHA256(), 16, salt, b"Content-Encoding: aes128gcm\0").derive(material)
        nonce = HKDF(SHA256(), 12, salt, b"Content-Encoding: nonce\0").derive(material)
        plain = AESGCM(key).decrypt(nonce, record, None)
        assert plain.endswith(b"\x02")
        return json.loads(plain[:-1])

    def claims_of(self, post):
        """RFC 8292: they must be signed with the key that the page gave this browser."""
        page = self.visitor.http.get("/notices/settings").text
        token, key = re.fullmatch(r"vapid t=(\S+), k=(\S+)", post.headers["Authorization"]).groups()
        assert f'data-key="{key}"' in page
        signed, _, signature = token.rpartition(".")
        r, s = (int.from_bytes(decoded(signature)[at : at + 32]) for at in (0, 32))
        _point(decoded(key)).verify(encode_dss_signature(r, s), signed.encode(), ec.ECDSA(SHA256()))
        return json.loads(decoded(signed.partition(".")[2]))
