"""What a build says about itself: its figures, its verdict and its charts."""
