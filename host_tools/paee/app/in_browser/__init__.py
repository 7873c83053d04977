"""The Python that the app runs in the browser, under MicroPython.

These modules import only `paee.portable`, the firmware's records and meter, and stock modules.
Arguments and results are JSON values, and a record is base64 text.
"""
