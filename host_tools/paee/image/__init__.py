"""Builds the file system that goes onto a unit."""
