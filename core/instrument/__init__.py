"""A NanoVNA on a serial port. It has been tried on a stand-in only, and on no instrument."""
