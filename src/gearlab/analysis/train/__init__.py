"""Gears that mesh: identified together, checked in pairs, and replaced one at a time."""
