"""The paper's construction: gadgets for unit-Monge matrices, slices and regions."""
