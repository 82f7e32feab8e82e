"""What transistors and other packaged devices share: outlines, lands, data and models."""
