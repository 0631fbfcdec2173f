"""The Lessons page. The lessons themselves are in `texts`."""
