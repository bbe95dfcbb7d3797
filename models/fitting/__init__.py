"""The one fitter that serves every curve and compartment model."""
