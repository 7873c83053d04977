"""The firmware of the paee wearable."""

VERSION = "0.2.0"
