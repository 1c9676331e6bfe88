"""Named theorems, each proved for a given number of symbolic nodes."""
