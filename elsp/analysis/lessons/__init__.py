"""The old address of `elsp.lessons`."""
