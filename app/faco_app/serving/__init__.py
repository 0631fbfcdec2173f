"""The HTTP server: addresses, the login, and the checks before a page is built."""
