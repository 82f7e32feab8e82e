"""The placed plates at 0 Hz: their elements, and the operating point that the supplies give."""
