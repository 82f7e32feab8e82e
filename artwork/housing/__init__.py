"""The box or carrier that holds the plates. `sizing.house` designs and checks one."""
