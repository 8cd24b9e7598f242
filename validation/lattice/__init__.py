"""The studies in lattice units, of the paper's model."""
