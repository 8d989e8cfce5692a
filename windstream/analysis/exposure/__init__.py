"""A station's height and terrain, and standardising its record."""
