"""From archived reports to derived tables: batches, bulk loads, decisions and the fitter."""
