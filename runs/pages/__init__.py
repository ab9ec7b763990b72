"""The HTML report and the app."""
