"""Ground that is not flat, and ground that fails: sections, slopes and liquefaction."""
