"""Frozen values in one time unit, shared by every other layer."""
