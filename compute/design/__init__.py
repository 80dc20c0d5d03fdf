"""Space-filling designs: the batches that come before there is a model."""
