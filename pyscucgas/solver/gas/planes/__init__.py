"""The tangent planes of the flow equation and of compressor power, their errors, and the rules that move them."""
