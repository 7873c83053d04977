"""The simulated board: its processor, buses, chips, flash and battery."""
