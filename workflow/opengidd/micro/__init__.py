"""The GIDD microsimulation: reweight, migrate, assign income, measure."""
