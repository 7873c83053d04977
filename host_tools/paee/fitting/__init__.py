"""Fits each activity's factor k and the wearer's terms to each period's measured energy."""
