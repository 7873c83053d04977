"""From many people's recordings to a study's tables: `paee.cohort`.

Workers only measure recordings and return the sums. One process writes the output folder.
"""
