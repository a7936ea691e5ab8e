"""Work that runs simulations and judges them."""
