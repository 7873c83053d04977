"""Limits on input. Each is well above real use, and keeps a wrong file from taking the machine."""

LINE_BYTES = 1 << 20
UNPACKED_BYTES = 64 << 30  # of a recording; a month of CSV at 100 Hz is 13 GB
TABLE_BYTES = 64 << 20  # of anything that is read whole: labels, studies, tracks
TABLE_ROWS = 1_000_000
WORKBOOK_BYTES = 512 << 20  # unpacked
COLUMNS = 2000
TITLE_ROWS = 500  # above a table's header
BAD_LINES_IN_A_ROW = 100_000
IDLE_SLEEP_DAYS = 31  # a longer gap in a .gt3x file stays a hole
SPAN_DAYS = 400
SPAN_S = SPAN_DAYS * 86_400
CLOCK_STEPS = 1000  # in one recording
MIN_RATE_HZ = 8.0
MAX_RATE_HZ = 4000.0
ACCELERATION_G = 500.0
