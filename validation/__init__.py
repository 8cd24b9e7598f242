"""The validation studies. Each runs cases through the ebullio program, and compares them with a reference."""
