"""The browser workbench. It only steps and reads the library, and has no public interface."""
