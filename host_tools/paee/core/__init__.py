"""What every other layer uses: errors, file output, boards and the wearer."""
