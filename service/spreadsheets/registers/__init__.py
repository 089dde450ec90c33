"""Files with a row for each place: stations with their lines, and depots."""
