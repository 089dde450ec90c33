"""Planners' CSV and xlsx files in, and a plan's orders out.

`formats` opens a file, `cells` reads its values and `tables` finds its layout. On those stand the
readers of each kind: `demand`, `registers` and `travel`.
"""

from service.spreadsheets.merge import KINDS, merge_files, read_files
from service.spreadsheets.orders import orders_csv
from service.spreadsheets.upload import UnpackedTooLarge, UnreadFiles, Upload

__all__ = [
    "KINDS",
    "UnpackedTooLarge",
    "UnreadFiles",
    "Upload",
    "merge_files",
    "orders_csv",
    "read_files",
]
