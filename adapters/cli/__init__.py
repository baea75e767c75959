"""The command line, which wires everything together.

Each command, or family of commands, has a folder. Its `flags.py` declares it, and imports the
machinery only when run, so that --help is instant. The files beside `main.py` serve them all.
"""
