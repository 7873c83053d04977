"""The history's arithmetic, which the host and the phone app share.

The app runs these modules under MicroPython. They import only each other, the firmware's records
and meter, `binascii`, `json` and `struct`. Times are counted from 2025-01-01 00:00 UTC.
"""
