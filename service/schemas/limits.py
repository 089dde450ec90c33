"""How large a request may be."""

BODY_BYTES = 32 * 2**20
NESTING = 32
# An empty object is 3 bytes of JSON and over 70 in memory, so the size of a body is not enough.
CONTAINERS = 1_000_000
FAULTS = 1_000

STATIONS = 5_000
LINES = 5_000
LINE_STOPS = 50_000
CLOSURES = 20
DEMAND_ROWS = 250_000
PASSENGERS = 5_000_000
DEPOTS = 200
BUSES = 2_000
PLAN_STOPS = 250_000
START_PLANS = 12
QUEUE_COUNTS = 10_000
SLOWDOWNS = 1_000
ROUTES = 200
DEMAND_FACTOR = 100
FEED_IDS = 1_000
SERVICE_DAY_HOURS = 30

TIME_LIMIT_MINUTES = 1_440
MAX_SECONDS = 600
POPULATION = 2_000
GENERATIONS = 100_000
STUDY_JOBS = 200
# The demand is routed anew for each.
STUDY_DEMAND_FACTORS = 20
PAGE = 1_000

ID_LENGTH = 100
# A depot's id, a hyphen and a number.
BUS_ID_LENGTH = 110
FEED_ID_LENGTH = 255
NAME_LENGTH = 1_000
# Far above any real figure, and low enough that no sum of them overflows.
AMOUNT = 1_000_000
MONEY = 10**12
# The largest whole number that every JSON reader keeps exactly.
SEED = 2**53 - 1
