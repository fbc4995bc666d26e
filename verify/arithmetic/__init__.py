"""Polynomials, and the programmes that propose certificates for inequalities between them."""
