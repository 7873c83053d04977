"""Writes to units and tests them, over their cable."""
