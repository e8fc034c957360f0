"""Signs files with Content Credentials, under a certificate that nobody trusts."""

import io
from datetime import UTC, datetime, timedelta

import c2pa
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID

IPTC = "http://cv.iptc.org/newscodes/digitalsourcetype/"


def signed(content, mime_type, source_type):
    root_key, key = (ec.generate_private_key(ec.SECP256R1()) for _ in range(2))
    now = datetime.now(UTC)
    certificate = (
        x509.CertificateBuilder(
            issuer_name=x509.Name.from_rfc4514_string("CN=Root,O=Tests"),
            subject_name=x509.Name.from_rfc4514_string("CN=Signer,O=Tests"),
            public_key=key.public_key(),
            serial_number=1,
            not_valid_before=now - timedelta(days=1),
            not_valid_after=now + timedelta(days=1),
        )
        .add_extension(x509.KeyUsage(True, *[False] * 8), critical=True)
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.EMAIL_PROTECTION]), False)
        .add_extension(
            x509.AuthorityKeyIdentifier.from_issuer_public_key(root_key.public_key()), False
        )
        .sign(root_key, hashes.SHA256())
    )
    signer = c2pa.Signer.from_callback(
        lambda data: key.sign(data, ec.ECDSA(hashes.SHA256())),
        c2pa.C2paSigningAlg.ES256,
        certificate.public_bytes(serialization.Encoding.PEM).decode(),
    )
    action = {"action": "c2pa.created", "digitalSourceType": IPTC + source_type}
    opt_out = {"entries": {"cawg.ai_generative_training": {"use": "notAllowed"}}}
    assertions = [
        {"label": "c2pa.actions", "data": {"actions": [action]}},
        {"label": "cawg.training-mining", "data": opt_out},
    ]
    result = io.BytesIO()
    with signer, c2pa.Builder({"assertions": assertions}) as builder:
        builder.sign(signer, mime_type, io.BytesIO(content), result)
    return result.getvalue()
