"""A made-up day, so that the whole product can be tried with no board and no data."""
