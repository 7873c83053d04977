"""What is stored or sent: one codec for each record, shared with the host."""

from paee_device.records.segment import Segment

__all__ = ["Segment"]  # the first release documented this path for use at the prompt
