"""Register-level models. Each follows its data sheet, and refuses what the part refuses."""
