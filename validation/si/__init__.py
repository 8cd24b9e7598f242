"""The studies in SI, of real fluids with the phase-field model."""
