"""The display and the controls. docs/wearer/wearing.md shows the screens."""
