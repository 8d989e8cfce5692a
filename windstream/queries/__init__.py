"""Reads of the archive that the command line, the API and alerts share."""
