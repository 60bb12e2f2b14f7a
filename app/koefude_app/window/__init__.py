"""The window. It draws a session's views and sends it commands."""
