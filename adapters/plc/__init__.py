"""The bridge between the device topics and PLCs, and emulated PLCs to try it on."""
