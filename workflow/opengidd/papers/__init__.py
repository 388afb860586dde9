"""Published figures of the papers behind the model, beside what this code computes for them."""
