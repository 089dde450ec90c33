"""From a plan to what trip planners read: a feed of its buses, and alerts for its closures."""
