"""The stages of [motions.NAME]: one ensemble each."""
