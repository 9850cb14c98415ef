"""One chain: thermalise, tune, advance, fill bins."""
