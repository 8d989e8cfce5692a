"""BUFR files and WIS2 notifications."""
