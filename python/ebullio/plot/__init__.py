"""Pictures and reports of Ebullio's runs, sweeps and scaling studies."""
