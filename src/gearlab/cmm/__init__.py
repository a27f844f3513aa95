"""Probe points, path, programs, the virtual machine, and the evaluation of measured points."""
