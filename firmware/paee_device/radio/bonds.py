"""The keys of the paired hosts, which the firmware stores for the Bluetooth stack.

The stack changes them for anyone who tries to pair, and cannot be refused. So its changes stay in
RAM, and are either committed or reverted once it is known who asked.
"""

from paee_device.native import const
from paee_device.records.envelope import Cursor, seal, unseal
from paee_device.storage import files

_PATH = const("/data/bonds.bin")
_KIND = const(b"PBND")
_VERSION = const(1)
_OUR_KEYS = const(1)  # NimBLE has two secrets for each host, of types 1 and 2, under its address
_MAX_HOSTS = const(3)


class Bonds:
    def __init__(self) -> None:
        self.revert()

    def revert(self) -> None:
        self._secrets = files.load(_PATH, decode) or []  # the oldest first
        self.is_changed = False

    def commit(self) -> None:
        self.is_changed = False
        for old in self.hosts()[:-_MAX_HOSTS]:
            self._secrets = [secret for secret in self._secrets if secret[1] != old]
        if _PATH not in files.newer:
            files.replace(_PATH, encode(self._secrets))

    def hosts(self) -> "list[bytes]":
        return [secret[1] for secret in self._secrets if secret[0] == _OUR_KEYS]

    def get(self, kind: int, index: int, key: "bytes | None") -> "bytes | None":
        found = [s[2] for s in self._secrets if s[0] == kind and (key is None or s[1] == key)]
        return found[index] if index < len(found) else None

    def set(self, kind: int, key: bytes, value: "bytes | None") -> bool:
        """Return False if there was nothing to delete: the stack goes on deleting until then."""
        others = [secret for secret in self._secrets if secret[0] != kind or secret[1] != key]
        if value is not None:
            others.append((kind, key, value))
        elif len(others) == len(self._secrets):
            return False
        self._secrets = others
        self.is_changed = True
        return True


def encode(secrets: "list[tuple[int, bytes, bytes]]") -> bytes:
    body = bytes((len(secrets),))
    for kind, key, value in secrets:
        body += bytes((kind, len(key), len(value))) + key + value
    return seal(_KIND, _VERSION, body)


def decode(data: bytes) -> "list[tuple[int, bytes, bytes]]":
    cursor = Cursor(unseal(_KIND, _VERSION, data)[1])
    secrets = []
    for _ in range(cursor.byte()):
        kind, key_size, value_size = cursor.fields("BBB")
        secrets.append((kind, bytes(cursor.take(key_size)), bytes(cursor.take(value_size))))
    cursor.finish()
    return secrets
