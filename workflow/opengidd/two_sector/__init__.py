"""The Lorenz-CGE model (Essama-Nssah 2005): a two-sector open economy with Lorenz curves."""
