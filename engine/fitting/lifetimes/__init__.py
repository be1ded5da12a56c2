"""Laws of one duration: a lifetime, a repair time or a bill."""
