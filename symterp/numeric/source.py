"""A curve as one self-contained function in another language."""

SUFFIXES = {".py": "python", ".c": "c", ".f90": "fortran", ".m": "octave", ".js": "javascript"}
