"""The ESP32's heap, estimated from that of the 64-bit MicroPython. See docs/maker/simulator.md."""

HEAP_BYTES = 400_000  # garbage included; both boards have megabytes
SHARE = 0.73  # of their 64-bit size, that code and objects take on a 32-bit build

_FIRST_POOL_NAMES = 20
_POOL_ENTRY_BYTES = 7  # a pointer, a hash and a length


def esp32_bytes(alive_bytes: int, names: int) -> int:
    """`alive_bytes` is without the pools of interned names, which grow by doubling."""
    entries, pool = 0, _FIRST_POOL_NAMES
    while entries < names:
        entries, pool = entries + pool, 2 * pool
    return round(alive_bytes * SHARE) + entries * _POOL_ENTRY_BYTES
