"""The box or carrier that follows from the plates. `sizing.house` is the way in."""
