"""The few figures that are not derived from a site.

Each is a ratio, to the aisle's own dual cycle, dig or one-column hop, or a count of jobs. So one
set serves every rack.
"""

# Slots
DENSITY = 0.83  # how full the used part of a rack may get
RENT = 1.05  # above 1, as holes drift to the far end by themselves
BURY = 0.7  # digs, for standing in front of another load
SCARCITY = 0.6  # hops, for a hole with no other near it
NEAR_LANES = 12

# Sequencing. A retrieval that has just come weighs 1.
RETRIEVALS_SEEN = 6
STORES_SEEN = 3
PATIENCE = 3.0  # cycles of waiting that add as much again to a job's weight
STORE_WEIGHT = 0.2  # up to twice this, when stores queue
LATE_WEIGHT = 20.0  # for each second past a due time
BUSY = 0.75  # the load above which a carrier never leaves home empty
DUE_SOON = 4.0  # cycles

# The tier for a tote, in cycles
PER_JOB = 0.03  # for each job waiting there, and again for each store with no retrieval to match
AWAY = 0.3  # of the drive that an idle shuttle would make to fetch it
UNSTAFFED = 0.15  # twice this if no retrieval will bring a shuttle either
BALANCE = 6.0  # times the share of its slots by which it is above its target
KIN = 0.2  # off, if it holds SKUs that are ordered with the tote's
LIFT_DETOUR = 3.0  # for each tote that a second's detour holds up
SKEW = 0.8  # the shuttle load up to which low tiers take more stock
FULLEST = 0.94  # beyond this a tier has too few holes to pair its cycles

# Retrieval tours
TOUR_WASTE = 32.0  # seconds of a tote's age that outweigh a second wasted, for each tote waiting

# Transfers. A retrieval that has just come weighs 1.
WAITING_STORE = 0.3
TRANSFER_CYCLE = 5.0  # for each cycle that a transfer takes
CHANGING = 3  # shuttles bound for the lift at once
LONG_STAY = 30.0  # cycles on one tier, before a shuttle may leave retrievals undone
OVERDUE = 12.0  # cycles by which another tier's work must then be the older
