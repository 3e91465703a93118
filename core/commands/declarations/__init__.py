"""Each command with its options, once for the toolbox, the flags, the functions and the docs."""
