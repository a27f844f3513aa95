"""Gear geometry and identification: pure numpy and pydantic, no I/O."""
