"""Gauges: decoders, the ports they are read through, and how they are found."""
