#!/usr/bin/env python3
"""ebullio-scaling from a checkout, for the build in build/openmp."""

import sys

from launch import ROOT

# isort: split
from ebullio.scaling.__main__ import main

if __name__ == "__main__":
    sys.exit(main(ROOT / "build/openmp/ebullio"))
