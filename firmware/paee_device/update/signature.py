"""Checks an RSASSA-PKCS1-v1_5 signature with SHA-256 (RFC 8017, section 8.2.2)."""

from hashlib import sha256

_EXPONENT = 65537
# The DER prefix that names SHA-256, from section 9.2 of the RFC.
_DIGEST_INFO = b"\x30\x31\x30\x0d\x06\x09\x60\x86\x48\x01\x65\x03\x04\x02\x01\x05\x00\x04\x20"


def verify(modulus: bytes, message: bytes, signature: bytes) -> bool:
    """The expected block is built and compared whole. Parsing it is where verifiers go wrong."""
    n, s = int.from_bytes(modulus, "big"), int.from_bytes(signature, "big")
    if len(signature) != len(modulus) or s >= n:
        return False
    tail = b"\x00" + _DIGEST_INFO + sha256(message).digest()
    expected = b"\x00\x01" + b"\xff" * (len(modulus) - len(tail) - 2) + tail
    return pow(s, _EXPONENT, n) == int.from_bytes(expected, "big")
