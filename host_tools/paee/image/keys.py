"""The maker's signing key: RSA with 3072 bits, in PEM files that OpenSSL also reads."""

import os
from collections.abc import Callable
from pathlib import Path

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import padding, rsa

from paee.core.errors import InputError
from paee.core.output import write_file
from paee_device.records.release import SIGNATURE_SIZE, encode_key

_EXPONENT = 65537
_BITS = 8 * SIGNATURE_SIZE
_LARGEST_PEM_BYTES = 16_384
_MAKE_ONE = "`paee keygen` makes one."


def public_path(path: Path) -> Path:
    return path.with_name(path.name + ".pub")


def generate(path: Path, passphrase: str = "") -> None:
    """Write a private key that only its owner can read, and the public key beside it."""
    for existing in filter(os.path.lexists, (path, public_path(path))):
        raise InputError(
            f"{existing} exists, and units that trust a lost key can never be updated over the "
            "air again. Name another file."
        )
    key = rsa.generate_private_key(_EXPONENT, _BITS)
    encryption = (
        serialization.BestAvailableEncryption(passphrase.encode())
        if passphrase
        else serialization.NoEncryption()
    )
    pem = serialization.Encoding.PEM
    path.parent.mkdir(parents=True, exist_ok=True)
    with open(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "wb") as file:
        file.write(key.private_bytes(pem, serialization.PrivateFormat.PKCS8, encryption))
    public = key.public_key().public_bytes(pem, serialization.PublicFormat.SubjectPublicKeyInfo)
    write_file(public_path(path), public)


def load_private(path: Path, ask_passphrase: Callable[[], str]) -> rsa.RSAPrivateKey:
    """Read a private key. `ask_passphrase` is called only if the key has one."""
    pem = _read(path)
    if b"PUBLIC KEY" in pem:
        raise InputError(f"{path} is the public key. Name the private one, which has no .pub.")
    passphrase = ask_passphrase().encode() if b"ENCRYPTED" in pem else None
    try:
        key = serialization.load_pem_private_key(pem, passphrase)
    except (ValueError, TypeError, UnsupportedAlgorithm):
        if passphrase is not None:
            raise InputError(f"the passphrase does not open {path}. Try again.") from None
        raise InputError(f"{path} is not a private key. {_MAKE_ONE}") from None
    _modulus(path, key.public_key())
    assert isinstance(key, rsa.RSAPrivateKey)
    return key


def load_trusted(path: Path) -> bytes:
    """Read a public key, and return the record that a unit keeps of it."""
    pem = _read(path)
    if b"PRIVATE KEY" in pem:
        raise InputError(
            f"{path} is the private key, which must never go onto a unit. Name {public_path(path)}."
        )
    try:
        key = serialization.load_pem_public_key(pem)
    except (ValueError, UnsupportedAlgorithm):
        raise InputError(f"{path} is not a public key. {_MAKE_ONE}") from None
    return encode_key(_modulus(path, key))


def sign(key: rsa.RSAPrivateKey, message: bytes) -> bytes:
    return key.sign(message, padding.PKCS1v15(), hashes.SHA256())


def _modulus(path: Path, key: object) -> bytes:
    if not (
        isinstance(key, rsa.RSAPublicKey)
        and (key.key_size, key.public_numbers().e) == (_BITS, _EXPONENT)
    ):
        raise InputError(
            f"a unit takes only an RSA key of {_BITS} bits with exponent {_EXPONENT}, "
            f"and {path} is not one. {_MAKE_ONE}"
        )
    return key.public_numbers().n.to_bytes(SIGNATURE_SIZE, "big")


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(_LARGEST_PEM_BYTES)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}. Check the name.") from None
