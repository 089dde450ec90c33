"""GTFS: an agency's feed in as stations and lines; a plan out as a feed and Service Alerts."""

from service.gtfs.packing import zip_folder

__all__ = ["zip_folder"]
