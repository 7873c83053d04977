"""The unit's verifier against the `cryptography` library, on CPython and on MicroPython."""

from hashlib import sha256

from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import padding

from paee.image import keys
from paee_device.update.signature import verify
from tests.support.micropython import run_micropython
from tests.support.updates import modulus, private_key

MESSAGE = b"release 100"
DIGEST_INFO = bytes.fromhex("3031300d060960864801650304020105000420") + sha256(MESSAGE).digest()


def raw_signature(block):
    numbers = private_key("maker").private_numbers()
    assert len(block) == 384
    return pow(int.from_bytes(block), numbers.d, numbers.public_numbers.n).to_bytes(384)


def cases():
    key, good = private_key("maker"), keys.sign(private_key("maker"), MESSAGE)
    filler = b"\xff" * (381 - len(DIGEST_INFO))
    assert raw_signature(b"\0\1" + filler + b"\0" + DIGEST_INFO) == good
    yield True, modulus(), MESSAGE, good
    yield True, modulus(), b"", keys.sign(key, b"")
    yield False, modulus("other"), MESSAGE, good
    yield False, modulus(), MESSAGE + b"0", good
    pss = padding.PSS(padding.MGF1(hashes.SHA256()), 32)
    for wrong in (
        *(good[:at] + bytes([good[at] ^ 1]) + good[at + 1 :] for at in (0, 191, 383)),
        *(good[:-1], good[1:], b"\0" + good, good + b"\0", b"", bytes(384), modulus()),
        (int.from_bytes(good) + int.from_bytes(modulus())).to_bytes(385),
        key.sign(MESSAGE, pss, hashes.SHA256()),
        key.sign(MESSAGE, padding.PKCS1v15(), hashes.SHA512()),
        raw_signature(b"\0\2" + filler + b"\0" + DIGEST_INFO),
        raw_signature(b"\0\1" + b"\xfe" + filler[1:] + b"\0" + DIGEST_INFO),
        raw_signature(b"\0\1" + filler + b"\xff" + DIGEST_INFO),
        raw_signature(b"\0\1" + filler[:8] + b"\0" + DIGEST_INFO + filler[8:]),
    ):
        yield False, modulus(), MESSAGE, wrong


def test_only_a_true_signature_passes():
    expected, arguments = zip(*((case[0], case[1:]) for case in cases()), strict=True)
    assert tuple(verify(*each) for each in arguments) == expected
    script = (
        "from paee_device.update.signature import verify\n"
        f"print(tuple(verify(*each) for each in {arguments}))"
    )
    assert run_micropython(script).strip() == str(expected)
