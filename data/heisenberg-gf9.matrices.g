# The Heisenberg group over GF(9), of order 3^6: the upper unitriangular 3 x 3 matrices.
z := Z(9);
a := [[1, 1, 0], [0, 1, 0], [0, 0, 1]] * z^0;
b := [[1, z, 0], [0, 1, 0], [0, 0, 1]] * z^0;
c := [[1, 0, 0], [0, 1, 1], [0, 0, 1]] * z^0;
d := [[1, 0, 0], [0, 1, z], [0, 0, 1]] * z^0;
G := Group(a, b, c, d);
