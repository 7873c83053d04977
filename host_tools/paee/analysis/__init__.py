"""One recording from start to finish: `paee.estimate`, its result, and its minutes and days."""
