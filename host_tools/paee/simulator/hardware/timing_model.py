"""How long the ESP32 is taken to need for its work. docs/maker/power.md says how these were chosen.

The host runs the firmware many times faster, and never twice at the same speed. So time is
charged for things that can be counted, and a run repeats to the microsecond.
"""

# Computing, at this speed. At another speed it takes time in inverse proportion.
REFERENCE_MHZ = 160
CALL_US = 40  # each call into `machine`
PASS_US = 2_000  # each return from a wait: one pass of the main loop
SAMPLE_US = 150  # each sample read: decoding, the meter and the recogniser
ALLOCATED_BYTE_NS = 1_000  # stands for irregular work: imports, segments, messages, collection
COLLECTED_BYTE_NS = 100  # each live byte, at a call of `gc.collect`
DRAWN_BYTE_NS = 250  # each byte sent to the display, on top of its time on the wire

# The rest take the same time at any speed.
BOOT_US = 800_000  # from reset to boot.py
SOFT_RESET_US = 50_000
LIGHT_SLEEP_US = 2_000  # going in and coming out
SPEED_CHANGE_US = 10_000  # `machine.freq` waits for up to one tick of FreeRTOS

I2C_TRANSFER_US = 150  # the driver's share, on top of nine clocks a byte
I2C_TIMEOUT_US = 50_000  # MicroPython's default

FLASH_READ_US = 60  # and 8 bytes a microsecond
FLASH_PROGRAM_US = 700  # each page of 256 bytes that is touched
FLASH_ERASE_US = 45_000  # typical of a 4 kB sector of serial NOR flash
FLASH_SLOWEST_ERASE_US = 400_000
