"""The rules of a drive and of a stop, the simulator that plays orders out, and what they break."""
