"""Template matching: finding the earthquakes whose records resemble those of known ones."""
