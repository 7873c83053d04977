"""Plays a recording or an ordinary day to a simulated unit."""
