"""The design file, read into typed values."""
