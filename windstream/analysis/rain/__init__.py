"""Return levels of wind with rain."""
