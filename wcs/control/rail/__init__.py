"""The rail between the crane aisles, the dock and the decant stations."""
