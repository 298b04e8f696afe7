# The Heisenberg group of order 27, acting on the affine plane over GF(3).
s := (1,4,7)(2,5,8)(3,6,9);
t := (4,5,6)(7,9,8);
G := Group(s, t);
