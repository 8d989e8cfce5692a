"""Files and replies that hold METAR or SYNOP text."""
