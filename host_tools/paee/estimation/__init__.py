"""Turns a recording into segments and energy, with the firmware's own meter."""
