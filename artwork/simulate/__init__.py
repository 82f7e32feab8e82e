"""S-parameters of a placed circuit, as it is drawn and as it was asked for."""
