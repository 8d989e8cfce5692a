"""Sites: their settings, the stations in their reach, their alerts and their states."""
