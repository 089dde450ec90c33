"""How large a feed may be. Together, these bound the memory that reading it takes."""

FEED_BYTES = 200 * 2**20
UNPACKED_BYTES = 2 * 2**30
DIRECTORY_BYTES = 2**20  # the zip's list of its files: several thousand of them
ROW_BYTES = 2**20
ROUTES = 50_000

# Of the routes that are read. A feed's buses do not count.
STOPS = 20_000
STOPS_OF_A_STATION = 1_000
ROUTES_OF_A_LINE = 1_000
TRIP_CALLS = 2_000
LINE_HOPS = 2_000
PATTERN_CALLS = 1_000_000
TIMETABLE_BYTES = 100 * 2**20

NAME_LENGTH = 200  # a longer name is cut
