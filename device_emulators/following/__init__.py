"""A plant that emulates only some of the devices, and follows the others by their messages."""
