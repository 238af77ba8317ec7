"""What if one figure were different? Plans along a range of it."""
