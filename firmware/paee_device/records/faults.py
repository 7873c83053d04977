"""The bits of `DeviceStatus.faults`. They are sent, so they never change."""

from paee_device.native import const

FAULT_NOT_CALIBRATED = const(0x001)  # no usable parameter set: AC is logged, energy is not
FAULT_DAMAGED_SET = const(0x002)  # a calibration file is there, but cannot be read
FAULT_NO_PROFILE = const(0x004)  # no wearer, or one who lacks a value that the set needs
FAULT_CLOCK_UNSET = const(0x008)
FAULT_SENSOR = const(0x010)
FAULT_LOW_BATTERY = const(0x020)
FAULT_STORAGE = const(0x040)  # the last write to flash failed
FAULT_SAFE_MODE = const(0x080)
FAULT_NEWER_DATA = const(0x100)  # a later release wrote a file, which is left as it is
FAULT_ROLLED_BACK = const(0x200)  # an update failed at this start, and was undone
