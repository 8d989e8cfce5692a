"""NOAA's files: ISD, one-minute ASOS and the hourly cycles."""
