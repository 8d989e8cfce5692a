"""Files of reanalysis winds. They are read for comparison and for maps, and never enter the archive."""
