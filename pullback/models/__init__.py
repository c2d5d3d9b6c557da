"""From a plane model of a Darboux curve to its best model, with small coefficients."""
