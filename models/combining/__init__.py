"""What follows the fits: calibrated intervals and the ensemble, both from past rounds."""
