"""The stage of [detect.templates]. It stands here because it follows location."""
