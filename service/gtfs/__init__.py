"""GTFS: an agency's feed in as stations and lines; a plan out as a feed and Service Alerts."""

from service.gtfs.exporting.alerts import alerts_json, alerts_pb
from service.gtfs.exporting.feed import plan_feed
from service.gtfs.importing.limits import FEED_BYTES, UNPACKED_BYTES
from service.gtfs.importing.reader import ImportedFeed, read_feed
from service.gtfs.importing.report import FeedTooLarge
from service.gtfs.packing import zip_folder

__all__ = [
    "FEED_BYTES",
    "UNPACKED_BYTES",
    "FeedTooLarge",
    "ImportedFeed",
    "alerts_json",
    "alerts_pb",
    "plan_feed",
    "read_feed",
    "zip_folder",
]
