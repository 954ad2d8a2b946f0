"""From an input-output table and satellite data to the model's inputs."""
