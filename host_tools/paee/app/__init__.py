"""The phone app: a static site that talks to a unit over Web Bluetooth."""
