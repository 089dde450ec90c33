"""From a feed's zip to stations and lines: archive → patterns → stations → track → lines."""
