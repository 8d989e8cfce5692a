"""NOAA's own record formats: ISD rows and one-minute ASOS."""
