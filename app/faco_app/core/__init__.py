"""What all pages are built on."""
