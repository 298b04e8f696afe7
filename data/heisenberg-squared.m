// The direct product of two Heisenberg groups of order 27.
G := PolycyclicGroup< a, b, c, d, y, z | a^3, b^3, c^3, d^3, y^3, z^3, b^a = b*y, d^c = d*z >;
