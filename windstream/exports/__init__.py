"""Export the archive as files or as pandas frames, with one module per format."""

from windstream.exports.frames import events_frame, observations_frame

__all__ = ["events_frame", "observations_frame"]
