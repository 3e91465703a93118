"""The program's version. `metadata.txt` has it too."""

VERSION = "0.1.0"
