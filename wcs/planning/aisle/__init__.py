"""The queueing model of a shuttle aisle: chapter 4 of Li's dissertation, a file for each stage."""
