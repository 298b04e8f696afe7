# Every function takes finite groups of class at most 2 and exponent p, in any representation, and raises an error
# for other groups. The options Timeout (seconds) and Threads go to the command.

# BaerIsomorphism(G, H): an isomorphism from G to H, or fail if there is none.
DeclareGlobalFunction("BaerIsomorphism");

# BaerAutomorphismGroup(G): the automorphism group, with its size set.
DeclareGlobalFunction("BaerAutomorphismGroup");

# BaerId(G): a string that is the same for two groups just when they are isomorphic.
DeclareGlobalFunction("BaerId");
