"""2-D sections by finite elements in the frequency domain."""
