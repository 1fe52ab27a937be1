"""What all compiled kernels share: compilation, bit sets, random numbers and slicing."""
