"""The pages, each made of views."""
