"""Signed updates over the air. docs/maker/updates.md describes the steps and their limits."""
